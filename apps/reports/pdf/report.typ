// Lays out the document that blocks.py describes. Every string in it is shown as it is, never evaluated.
#let doc = json(bytes(sys.inputs.document))
#let (ink, muted, accent, alarm) = (rgb("#1c2530"), rgb("#566270"), rgb("#14607a"), rgb("#b3261e"))
#let (tint, hair) = (rgb("#eef2f5"), 0.4pt + rgb("#cfd6dd"))
// Letter is 50 pt shorter than A4, so its rows close up to hold the same page.
#let squeeze = if doc.paper == "us-letter" { 0.5pt } else { 0pt }

// A word too long for its cell may break anywhere, rather than run over its neighbour.
#let long-word = regex("\S{23,}")
#let fit(words) = if words.len() < 23 { words } else {
  words.replace(long-word, found => found.text.clusters().chunks(6).map(array.join).join("\u{200b}"))
}
#let caption(title) = if title != "" {
  block(sticky: true, below: 4pt, text(size: 9pt, weight: 600, fill: accent, fit(title)))
}

#let facts(it) = {
  caption(it.title)
  let rows = calc.ceil(it.items.len() / it.columns)
  let at(index) = it.items.at(index, default: none)
  let pair(item) = if item == none { ([], []) } else {
    let cell = grid.cell.with(stroke: if it.ruled { (bottom: hair) })
    (cell(text(fill: muted, item.at(0))), cell(align: if it.ruled { right } else { left }, fit(item.at(1))))
  }
  grid(
    columns: (if it.ruled { (1fr, auto) } else { (68pt, 1fr) }) * it.columns,
    column-gutter: (0pt, 14pt) * it.columns,
    inset: (x, _) => (y: 2.4pt - squeeze, right: if calc.even(x) { 4pt } else { 0pt }),
    ..range(rows).map(row => range(it.columns).map(column => pair(at(column * rows + row)))).flatten(),
  )
}

#let headline(it) = block(fill: tint, radius: 2pt, breakable: false, grid(
  columns: (1fr,) * it.items.len(),
  inset: (x: 8pt, y: 7pt),
  stroke: (x, _) => if x > 0 { (left: 1.5pt + white) },
  ..it.items.map(((label, figure, unit)) => stack(
    spacing: 5pt,
    [#text(size: if figure.len() > 12 { 10pt } else { 15pt }, weight: 600, fill: accent, fit(figure)) #unit],
    text(fill: muted, label),
  )),
))

#let data-table(it) = {
  caption(it.title)
  let count = it.heads.len()
  let columns = if count < 5 and true not in it.words { (25%,) * count } else { it.shares.map(share => share * 1fr) }
  let fold = it.at("fold", default: count)
  let has-units = it.heads.any(head => head.at(1) != "")
  set text(size: if count > 12 { 7pt } else { 8pt })
  set table.cell(breakable: false)
  table(
    columns: columns,
    align: (x, y) => (if it.words.at(x) { left } else { right }) + (if y == 0 { bottom } else { top }),
    inset: (x, _) => (left: if x > 0 and it.words.at(x) { 8pt } else { 3pt }, right: 3pt, y: 2.6pt - squeeze),
    stroke: (x, _) => (bottom: hair, left: if x > 0 and calc.rem(x, fold) == 0 { 0.6pt + muted }),
    fill: (_, y) => if y == 0 { tint },
    table.header(..it.heads.map(((label, unit)) => {
      text(weight: 600, fit(label))
      if has-units { linebreak() + text(fill: muted, if unit == "" { "\u{a0}" } else { unit }) }
    })),
    ..it.items.flatten().map(fit),
  )
}

#let charts(it) = block(breakable: false, grid(
  columns: (1fr,) * it.items.len(),
  ..it.items.map(((title, svg)) => caption(title) + image(bytes(svg), format: "svg", width: 100%)),
))

#let notes(it, signed: false) = {
  caption(it.title)
  set text(size: 8pt)
  for (index, (lead, words)) in it.items.enumerate(start: 1) {
    // The last keeps the signatures company, should they move to a new page.
    block(spacing: 4.5pt, sticky: signed and index == it.items.len())[#if lead != "" { text(weight: 600, lead + ": ") }#fit(words)]
  }
}

#let alert(it) = block(width: 100%, inset: 6pt, radius: 2pt, stroke: 1pt + alarm, {
  for (lead, words) in it.items [#text(weight: 700, fill: alarm, lead) #words]
})

#let layouts = (alert: alert, facts: facts, headline: headline, table: data-table, charts: charts)

#let logo(height) = image(bytes(doc.logo), format: "svg", height: height)

#let letterhead = {
  grid(
    columns: (auto, 1fr, auto),
    column-gutter: (if doc.logo == "" { 0pt } else { 10pt }, 10pt),
    align: bottom,
    if doc.logo == "" { [] } else { logo(32pt) },
    stack(
      spacing: 4.5pt,
      text(size: if doc.laboratory.len() > 55 { 9pt } else { 12.5pt }, weight: 600, fit(doc.laboratory)),
      text(size: 7.5pt, fill: muted, fit(doc.address.join("  ·  ", default: ""))),
    ),
    align(right, stack(
      spacing: 4.5pt,
      text(size: 10pt, weight: 600)[#if doc.draft { text(fill: alarm)[DRAFT] } Report #doc.number],
      text(size: 7.5pt, fill: muted, if doc.replaces != "" [Replaces report #doc.replaces] else { doc.title }),
    )),
  )
  v(5pt, weak: true)
  line(length: 100%, stroke: 1pt + accent)
}

#let folio(number, total) = [#doc.number  ·  Page #number of #total]
#let footer(words, folio) = text(size: 7.5pt, fill: muted, grid(columns: (1fr, 125pt), words, align(right, folio)))

#set document(title: "Report " + doc.number + ": " + doc.title, author: doc.laboratory)
#set text(font: doc.fonts, size: 8.5pt, fill: ink, lang: "en", number-width: "tabular", ligatures: false)
#set par(leading: 3.6pt)
#set block(spacing: 9pt - 4 * squeeze)
// A long name or address wraps, and needs the room.
#let letters = doc.laboratory.len() + doc.address.map(str.len).sum(default: 0)
#set page(
  paper: doc.paper,
  margin: (x: 42pt, top: 78pt + 9pt * calc.quo(letters, if doc.logo == "" { 120 } else { 85 }), bottom: 46pt),
  header: letterhead,
  header-ascent: 12pt,
  footer: footer(fit(doc.authority), if doc.numbered { context folio(here().page(), counter(page).final().first()) }),
  background: if doc.draft { rotate(-40deg, text(size: 130pt, weight: 700, fill: rgb("#f8ebea"))[DRAFT]) },
)

// A document in parts gets its page numbers from these pages, which binding.py draws over the others.
#for (index, wide) in doc.folios.enumerate() {
  page(flipped: wide, header: none, background: none, footer: footer([], folio(index + 1, doc.folios.len())))[]
}

#if doc.contents.len() > 0 {
  v(1fr)
  text(size: 12pt, fill: accent, weight: 600, doc.title)
  block(above: 14pt, below: 28pt, par(leading: 9pt, text(size: 26pt, weight: 600, fit(doc.subject))))
  grid(
    columns: (110pt, 1fr),
    inset: (y: 7pt),
    stroke: (_, _) => (top: hair),
    ..doc.cover.map(((label, words)) => (text(10.5pt, fill: muted, label), text(10.5pt, fit(words)))).flatten(),
  )
  v(2fr)
  pagebreak()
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

#for (index, section) in doc.sections.enumerate() {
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
    let layouts = layouts + (notes: notes.with(signed: section.signatures.len() > 0))
    for each in section.blocks { layouts.at(each.type)(each) }
    block(breakable: false, width: 100%, above: 11pt, {
      if section.signatures.len() > 0 {
        grid(
          columns: (1fr,) * section.signatures.len(),
          column-gutter: 14pt,
          inset: (top: 5pt),
          stroke: (top: 0.6pt + muted),
          ..section.signatures.map(((role, who)) => [#text(fill: muted, role) \ #fit(who)]),
        )
      }
      if doc.ends and index == doc.sections.len() - 1 {
        block(text(size: 7.5pt, fill: muted)[
          #fit(doc.statements.join(" ", default: "")) #h(1fr) #box(text(weight: 600, fill: ink)[End of report])
        ])
      }
    })
  })
}
