// Lays out the document that blocks.py describes. Every string in it is shown as it is, never evaluated.
#let doc = json(bytes(sys.inputs.document))
#let sections = doc.remove("sections") // or each function that reads `doc` would hash them all
#let (ink, muted, accent, alarm) = (rgb("#1c2530"), rgb("#566270"), rgb("#14607a"), rgb("#b3261e"))
#let (tint, hair) = (rgb("#eef2f5"), 0.4pt + rgb("#cfd6dd"))
#let good = rgb("#1d6535")

// A word too long for its cell may break anywhere, rather than run over its neighbour.
#let long-word() = regex("\S{23,}") // slow to compile, and seldom needed
#let fit(words) = if words.len() < 23 or calc.max(0, ..words.split().map(str.len)) < 23 { words } else {
  words.replace(long-word(), found => found.text.clusters().chunks(6).map(array.join).join("\u{200b}"))
}
#let caption(title, size: 9pt) = if title != "" {
  block(sticky: true, below: 4pt, text(size: size, weight: 600, fill: accent, fit(title)))
}

// A failure is white on a solid ground, so that it stands out on a black-and-white copy too.
#let failed(words) = words.starts-with("Fail") or words.starts-with("Conditional fail")
#let verdict(words) = if failed(words) {
  box(fill: alarm, inset: (x: 2pt), outset: (y: 1.8pt), radius: 1pt, text(fill: white, weight: 700, words))
} else if words.starts-with("Pass") { text(fill: good, words) } else { text(weight: 600, style: "italic", words) }

// A grid lays each cell out two or three times. One column of short labels needs none.
#let listing(it) = if it.ruled {
  set align(right)
  set block(width: 100%, spacing: 0pt, inset: (y: 2.2pt), stroke: (bottom: hair), breakable: false)
  for (label, words) in it.items { block(text(fill: muted, label + " ") + h(1fr) + fit(words)) }
} else {
  set par(spacing: 4.4pt, hanging-indent: 65pt)
  pad(y: 2.2pt, for (label, words) in it.items { par(box(width: 65pt, text(fill: muted, label)) + fit(words)) })
}

#let facts-grid(it, judged) = {
  let rows = calc.ceil(it.items.len() / it.columns)
  let cells = for row in range(rows) {
    for column in range(it.columns) {
      let (label, words) = it.items.at(column * rows + row, default: (none, none))
      if label == none { (grid.cell(colspan: 2, stroke: none)[],) } else {
        (text(fill: muted, label), if judged { verdict(words) } else { fit(words) })
      }
    }
  }
  grid(
    columns: (if it.ruled { (1fr, auto) } else { (65pt, 1fr) }) * it.columns,
    column-gutter: (0pt, 14pt) * it.columns,
    inset: ((y: 2.2pt, right: 4pt), (y: 2.2pt)),
    align: (left, if it.ruled { right } else { left }),
    stroke: if it.ruled { (bottom: hair) },
    ..cells,
  )
}

#let facts(it) = {
  caption(it.title)
  set block(above: 3pt) if it.title != ""
  let judged = it.at("verdicts", default: false)
  let short = calc.max(0, ..it.items.map(array.first).map(str.len)) <= if it.ruled { 28 } else { 16 }
  if it.columns == 1 and short and not judged { block(listing(it)) } else { facts-grid(it, judged) }
}

#let headline(it) = block(fill: tint, breakable: false, grid(
  // Words, such as a soil's name, need more room than a figure.
  columns: it.items.map(((label, figure, _)) => calc.max(9, label.len() * 0.55, calc.min(figure.len() * 0.75, 34)) * 1fr),
  inset: (x: 8pt, y: 6pt),
  align: bottom,
  stroke: (none, ..((left: 1.5pt + white),) * it.items.len()),
  ..it.items.map(((label, figure, unit)) => {
    let (judged, fails) = (label == "Verdict", label == "Verdict" and failed(figure))
    let colour = if fails { white } else if not judged { accent } else if figure == "Pass" { good } else { ink }
    grid.cell(fill: if fails { alarm }, stack(
      spacing: 5pt,
      [#text(size: if figure.len() <= 12 { 15pt } else if figure.len() * it.items.len() <= 90 { 13pt } else { 10pt }, weight: 600, fill: colour, fit(figure)) #unit],
      text(fill: if fails { white } else { muted }, label),
    ))
  }),
  ..if it.under.len() > 0 {
    let said = it.under.map(((label, words)) => [#text(fill: muted, label)~ #text(size: 10pt, weight: 600, fill: accent, fit(words))])
    (grid.cell(colspan: it.items.len(), stroke: (top: 1.5pt + white), inset: (x: 8pt, y: 5pt), said.join(h(18pt))),)
  },
))

#let data-table(it) = {
  caption(it.title)
  set block(above: 4pt) if it.title != ""
  let count = it.heads.len()
  let columns = if count < 5 and true not in it.words { (1fr,) * count } else { it.shares.map(share => share * 1fr) }
  let folds = it.at("folds", default: ())
  let shown = it.verdicts.enumerate().map(((x, judged)) => {
    if judged { verdict } else if x in it.at("strong", default: ()) { cell => text(weight: 700, fill: accent, fit(cell)) } else { fit }
  })
  let has-units = it.heads.any(head => head.at(1) != "")
  set text(size: if count > 12 { 7pt } else { 8pt })
  set table.cell(breakable: false)
  table(
    columns: columns,
    align: for words in it.words { (if words { left } else { right },) },
    inset: for (x, words) in it.words.enumerate() { ((left: if x > 0 and words { 8pt } else { 3pt }, right: 3pt, y: 2.3pt),) },
    stroke: for x in range(count) { ((bottom: hair, left: if x in folds { 0.6pt + muted }),) },
    table.header(..for (label, unit) in it.heads {
      let under = if has-units { linebreak() + text(fill: muted, if unit == "" { "\u{a0}" } else { unit }) }
      (table.cell(fill: tint, align: bottom, text(weight: 600, fit(label)) + under),)
    }),
    ..for row in it.items { for (cell, style) in row.zip(shown) { (style(cell),) } },
  )
}

#let charts(it, last: false) = block(breakable: false, sticky: last, grid(
  columns: (1fr,) * it.at("across", default: it.items.len()),
  ..it.items.map(((title, svg)) => caption(title, size: if it.at("across", default: 1) > 3 { 7.5pt } else { 9pt }) + image(bytes(svg), format: "svg", width: 100%)),
))

// Draws a chart `extra` of its units higher than it was made, each unit `unit` long. See `stretchable_svg` in svg.py.
#let stretched(drawing, extra, unit, width, height) = {
  // Plain loops, because calling a function for each of hundreds of levels takes milliseconds.
  let moved = for (y, share) in drawing.levels { (y + extra * share,) }
  let levels = json.encode(moved, pretty: false).slice(1, -1).split(",") + ("",)
  place(top + left, image(bytes(drawing.pieces.zip(levels).flatten().join()), format: "svg", width: width, height: height))
  set text(size: 7.5 * unit, top-edge: "baseline")
  for (x, y, share, words, anchor, fill, weight) in drawing.labels {
    let set-words = text(fill: rgb(fill), weight: weight, words)
    let (side, from) = if anchor == "start" { (left, 0pt) } else if anchor == "end" { (right, width) } else { (center, width / 2) }
    place(top + side, dx: x * unit - from, dy: (y + extra * share) * unit, if anchor == "upright" { rotate(-90deg, set-words) } else { set-words })
  }
}

// The first block holds the charts' least height. The second takes what the page has left, and draws over both.
#let filling(it) = {
  let (count, heading) = (it.items.len(), if it.items.len() > 1 { 11pt } else { 0pt })
  let least = it.height * 1pt + heading
  block(height: least, below: 0pt, breakable: false)
  block(height: 1fr, width: 100%, above: 0pt, layout(room => {
    let whole = least + room.height
    let (drawings, across, down) = if count > 1 and whole > 2.05 * least { (it.stacked, 1, count) } else { (it.items, count, 1) }
    let (width, height) = (room.width / across, whole / down)
    let unit = room.width / it.width
    let extra = (height - heading) / unit - it.height
    for (index, (title, drawing)) in drawings.enumerate() {
      let (dx, dy) = (width * calc.rem(index, across), height * calc.quo(index, across) - least)
      if count > 1 { place(top + left, dx: dx, dy: dy, caption(title)) }
      let drawn = stretched(drawing, extra, unit, width, height - heading)
      place(top + left, dx: dx, dy: dy + heading, block(width: width, height: height - heading, drawn))
    }
  }))
}

// Takes the largest of the arrangements that gallery.py drew for which the page has room. The first is the least.
#let gallery(it) = {
  let least = it.items.first().height * 1pt
  block(height: least, below: 0pt, breakable: false)
  block(height: 1fr, width: 100%, above: 0pt, layout(room => {
    let chosen = it.items.filter(each => each.height * 1pt <= least + room.height + 0.01pt).last()
    let unit = room.width / it.width
    for (title, svg, x, y, width, height) in chosen.charts {
      let drawn = image(bytes(svg), format: "svg", width: width * unit, height: height * 1pt, fit: "contain")
      if title != "" { place(top + left, dx: x * unit, dy: (y - it.heading) * 1pt - least, caption(title)) }
      place(top + left, dx: x * unit, dy: y * 1pt - least, drawn)
    }
  }))
}

#let notes(it, last: false) = {
  set text(size: 7.5pt)
  set par(leading: 3.2pt)
  caption(it.title)
  for (index, (lead, words)) in it.items.enumerate(start: 1) {
    // The last keeps the sign-off company, should that move to a new page.
    block(spacing: 4pt, sticky: last and index == it.items.len())[#if lead != "" { text(weight: 600, lead + ": ") }#fit(words)]
  }
}

#let alert(it) = {
  let colour = if "calm" in it { accent } else { alarm }
  block(width: 100%, inset: 6pt, radius: 2pt, stroke: 1pt + colour, {
    for (lead, words) in it.items [#text(weight: 700, fill: colour, lead) #fit(words)]
  })
}

#let subheading(it) = block(sticky: true, above: 14pt, text(size: 11pt, weight: 600, fit(it.items.first().first())))

#let simple = (heading: subheading, alert: alert, facts: facts, headline: headline, table: data-table, filling: filling, gallery: gallery, charts: charts)

// A grid lays each cell out twice, so it is used only for what is long enough to need a page break.
#let abreast(it) = {
  let parts = it.items.map(each => simple.at(each.type)(each))
  if it.items.any(each => each.items.len() > 24) {
    return grid(columns: it.shares.map(share => share * 1fr), column-gutter: 14pt, ..parts)
  }
  let unit = (100% - 14pt * (parts.len() - 1)) / it.shares.sum()
  let sized = parts.zip(it.shares).map(((part, share)) => block(width: share * unit, breakable: false, part))
  block(breakable: false, stack(dir: ltr, spacing: 14pt, ..sized))
}

#let lay-out(it, last) = if it.type == "notes" { notes(it, last: last) } else if it.type == "charts" {
  charts(it, last: last)
} else if it.type == "abreast" { abreast(it) } else { simple.at(it.type)(it) }

// Needs a context.
#let picture(svg, height, widest) = {
  let drawn = image.with(bytes(svg), format: "svg", height: height)
  if measure(drawn()).width > widest { drawn(width: widest, fit: "contain") } else { drawn() }
}

// Returns the letterhead and its height. Its parts are measured once and placed, where a grid would do it thrice a page.
#let letterhead(width) = {
  let logo = if doc.logo != "" { picture(doc.logo, 32pt, 105pt) }
  let mark = if doc.mark != "" { picture(doc.mark, 34pt, 70pt) }
  let two-lines(first, second) = par(leading: 4.5pt, first + linebreak() + text(size: 7.5pt, fill: muted, second))
  let number = two-lines(
    text(size: 10pt, weight: 600)[#if doc.draft { text(fill: alarm)[DRAFT] } Report #doc.number],
    if doc.replaces != "" [Replaces report #doc.replaces] else { doc.title },
  )
  let room-of(part) = if part == none { (width: 0pt, height: 0pt) } else {
    let size = measure(part)
    (width: size.width + 10pt, height: size.height)
  }
  let (for-logo, for-mark, for-number) = (logo, mark, number).map(room-of)
  let name = block(width: width - for-logo.width - for-mark.width - for-number.width, two-lines(
    text(size: if doc.laboratory.len() > 45 { 10pt } else { 12.5pt }, weight: 600, fit(doc.laboratory)),
    fit(doc.address.join("  ·  ", default: "")),
  ))
  let height = calc.max(measure(name).height, for-logo.height, for-mark.height, for-number.height) + 5pt
  let drawn = block(width: 100%, height: height, inset: (bottom: 5pt), stroke: (bottom: 1pt + accent), {
    if logo != none { place(bottom + left, logo) }
    place(bottom + left, dx: for-logo.width, name)
    if mark != none { place(bottom + right, dx: -for-number.width, mark) }
    place(bottom + right, number)
  })
  (drawn, height)
}

#let signatory = if doc.signatory != none {
  let who = doc.signatory
  let lines = (who.name, who.title, who.licence).filter(each => each != "")
  grid(
    columns: (1fr, auto),
    column-gutter: 4pt,
    [#text(fill: muted, if doc.us_spelling [Authorized by] else [Authorised by]) \ #fit(lines.join(", ", default: ""))],
    if who.signature != "" { context picture(who.signature, 28pt, 84pt) },
  )
}

#let sign-off(signatures, authorised) = {
  let cells = signatures.map(((role, who)) => [#text(fill: muted, role) \ #fit(who)])
  let columns = (1fr,) * cells.len()
  if authorised and signatory != none {
    if cells.len() == 0 { (cells, columns) = ((grid.cell(stroke: none)[],), (1fr,)) }
    cells.push(signatory)
    columns.push(230pt)
  }
  set text(size: 8pt)
  if cells.len() > 0 { grid(columns: columns, column-gutter: 12pt, inset: (top: 4pt), stroke: (top: 0.6pt + muted), ..cells) }
}

#let folio(number, total) = [#doc.number  ·  Page #number of #total]
#let footer(words, folio) = text(size: 7.5pt, fill: muted, place(right, folio) + pad(right: 125pt, words))

#set document(title: "Report " + doc.number + ": " + doc.title, author: doc.laboratory)
#set text(font: doc.fonts, size: 8.5pt, fill: ink, lang: "en", number-width: "tabular", ligatures: false)
#set par(leading: 3.6pt)
#set block(spacing: 8pt)
#let side = 42pt
#let foot = (doc.authority, doc.accreditation).filter(each => each != "").map(fit).join(linebreak())
#set page(
  paper: doc.paper,
  header-ascent: 10pt,
  footer-descent: 10pt,
  footer: footer(foot, if doc.numbered { context folio(here().page(), counter(page).final().first()) }),
  background: if doc.draft { rotate(-40deg, text(size: 130pt, weight: 700, fill: rgb("#f8ebea"))[DRAFT]) },
)
// A long name or address wraps, and the margins make room for it.
#show: body => context {
  let width = page.width - 2 * side
  let (head, high) = letterhead(width)
  let low = measure(footer(foot, none), width: width).height
  set page(header: head, margin: (x: side, top: 36pt + high, bottom: 32pt + calc.max(low, 5pt)))
  body
}

// A document in parts gets its page numbers from these pages, which binding.py draws over the others.
#for (index, wide) in doc.folios.enumerate() {
  page(flipped: wide, header: none, background: none, footer: footer([], folio(index + 1, doc.folios.len())))[]
}

#if doc.contents.len() > 0 {
  // Short contents share the cover.
  let shares = doc.contents.len() <= 24
  v(if shares { 40pt } else { 1fr })
  text(size: 12pt, fill: accent, weight: 600, doc.title)
  block(above: 14pt, below: 24pt, par(leading: 9pt, text(size: 24pt, weight: 600, fit(doc.subject))))
  grid(
    columns: (110pt, 1fr),
    inset: (y: 6pt),
    stroke: (_, _) => (top: hair),
    ..doc.cover.map(((label, words)) => (text(10.5pt, fill: muted, label), text(10.5pt, fit(words)))).flatten(),
  )
  sign-off((), true)
  if shares { v(20pt) } else { v(2fr) + pagebreak() }
  block(below: 12pt, text(size: 15pt, weight: 600)[Contents])
  let dots = box(width: 1fr, inset: (x: 3pt), line(length: 100%, stroke: (paint: muted, thickness: 0.5pt, dash: "dotted")))
  context {
    let front = counter(page).final().first()
    set par(spacing: 6.5pt, hanging-indent: 10pt)
    columns(if doc.contents.len() > 55 { 2 } else { 1 }, gutter: 18pt, for (entry, number) in doc.contents {
      par(link("page:" + str(number), [#entry#sym.wj#dots#sym.wj#(front + number)]))
    })
  }
}

#for (index, section) in sections.enumerate() {
  page(flipped: section.wide, {
    // The contents and bookmarks name the sample too, which the page says beside its title.
    if not section.continued { place(hide(heading(fit(if section.entry != "" { section.entry } else { section.title })))) }
    grid(
      columns: (auto, 1fr),
      column-gutter: 16pt,
      align: (bottom, bottom + right),
      text(size: 15pt, weight: 600, section.title + if section.continued { ", continued" }),
      text(size: 9.5pt, fit(section.subtitle)),
    )
    let (signed, ends) = (section.signatures.len() > 0, doc.ends and index == sections.len() - 1)
    for (number, each) in section.blocks.enumerate(start: 1) {
      lay-out(each, (signed or ends) and number == section.blocks.len())
    }
    if signed or ends {
      block(breakable: false, width: 100%, above: 9pt, {
        // A certificate may be handed on alone, so each is authorised. A bound report is authorised as a whole.
        sign-off(section.signatures, ends or doc.cover.len() == 0)
        if ends {
          block(above: 6pt, par(leading: 3pt, text(size: 7pt, fill: muted)[
            #fit(doc.statements.join(" ", default: "")) #h(1fr) #box(text(weight: 600, fill: ink)[End of report])
          ]))
        }
      })
    }
  })
}
