// Lays out each block that blocks.py describes. Every string in one is shown as it is, never evaluated.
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
