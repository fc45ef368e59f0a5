// The shapes of what the server gives the field sheet, and of what the phone keeps.

/** @typedef {Record<string, string>} Cells The text of each cell, by its name. */

/**
 * @typedef {object} Field A cell, group or table, as the server's `layout` describes it.
 * @property {string} name
 * @property {string} type
 * @property {string} label
 * @property {string} [unit]
 * @property {number} [unit_size]
 * @property {string} [section]
 * @property {boolean} [more]
 * @property {boolean} [setup]
 * @property {string} [equipment]
 * @property {Record<string, string>} [fills]
 * @property {[number, number] | null} [usual]
 * @property {Field[]} [fields]
 */

/** @typedef {{label: string, unit: string, size: number, step?: string, figures?: number}} Figure */

/** @typedef {{layout: Field[], figures: Record<string, Figure>}} Style A kind in one project's units and words. */

/**
 * @typedef {object} Kind
 * @property {string} label
 * @property {Record<string, {stored_in: string, bounds: Record<string, number>}>} numbers
 * @property {Record<string, Style>} styles By standard and system of units.
 */

/**
 * @typedef {object} Curve
 * @property {string} label
 * @property {string} about
 * @property {string | null} effort
 * @property {string | null} specification
 * @property {Record<string, number | null>} results
 */

/**
 * @typedef {object} Limit
 * @property {string} result
 * @property {string} label
 * @property {string | null} least
 * @property {string | null} most
 * @property {string} unit
 * @property {number} size
 * @property {string[]} kinds
 * @property {boolean} of_curve
 */

/**
 * @typedef {object} Specification
 * @property {string} material
 * @property {boolean} default
 * @property {string | null} effort
 * @property {boolean} [weighs_uncertainty] Its decision rule is not simple acceptance.
 * @property {Limit[]} limits
 */

/**
 * @typedef {object} Project
 * @property {string} label
 * @property {string} units
 * @property {Record<string, string>} standards By kind.
 * @property {Field[]} header
 * @property {Record<string, Curve>} curves
 * @property {Record<string, Specification>} specifications
 * @property {Record<string, Cells>} setups By kind.
 */

/**
 * @typedef {object} Config
 * @property {string} fetchedAt
 * @property {Record<string, Project>} projects
 * @property {Record<string, Kind>} kinds
 * @property {Record<string, Record<string, number>>} spellings
 * @property {object} equipment
 * @property {Record<string, {on: string, values: Record<string, number>}[]>} calibrations
 * @property {string} calibrationsSince
 * @property {Receipt[]} tests
 * @property {string} url
 * @property {string} submitUrl
 * @property {string} bookUrl
 * @property {number} user
 * @property {string} userName
 */

/** @typedef {{level: string, message: string, field?: string | null, code?: string}} Finding */

/** @typedef {{verdict?: string, figures: Record<string, string>}} Said What the phone showed when a test was recorded. */

/**
 * @typedef {object} FieldTest A test that the server has not yet confirmed.
 * @property {{id: string, project: string, kind: string}} field
 * @property {string} stage
 * @property {string} units
 * @property {string} day
 * @property {string} label
 * @property {Cells} changes
 * @property {string[]} shown The cells in words.
 * @property {string} [reason] Why the server refused it.
 * @property {boolean} [measured]
 * @property {number} [layout] That of the sheet that it was typed on.
 * @property {number} [at] When it was last stored.
 * @property {number} [recordedAt] When it was first recorded.
 * @property {{id: string, label: string, specification?: string | null}} [retest] The test that it repeats.
 * @property {number} [correction] How often it was opened again after it was recorded.
 * @property {FieldTest} [uncorrected] As it stood before the correction that is being typed.
 * @property {Said} [said]
 */

/**
 * @typedef {object} Receipt A test as the server holds it. One kept by an older release has only the first few.
 * @property {string} id
 * @property {string} page
 * @property {string} number
 * @property {string} labNumber
 * @property {string[]} results
 * @property {string} verdict
 * @property {string} verdictLabel
 * @property {Finding[]} findings
 * @property {string[]} [reasons]
 * @property {string} [label]
 * @property {string} [project]
 * @property {string} [kind]
 * @property {string} [reference]
 * @property {number} [testedBy]
 * @property {string} [madeAt]
 * @property {string} [changedAt]
 * @property {string} [repeats] That another test has its site number.
 * @property {number} [version]
 * @property {string} [status]
 * @property {boolean} [finished]
 * @property {Record<string, string>} [figures]
 * @property {string | null} [retestOf]
 * @property {boolean} [retested]
 * @property {string | null} [clearedBy]
 * @property {string | null} [specification] The id of one that was chosen for it.
 * @property {Cells} [cells]
 * @property {Said} [differsFrom] What the phone had shown, where the server's result on arrival was another.
 * @property {boolean} [seen] The technician has read that it differs.
 */

export {};
