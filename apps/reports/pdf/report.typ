// The frame of a report: letterhead, cover, pages and sign-off. Every string is shown as it is, never evaluated.
#import "blocks.typ": accent, alarm, fit, hair, ink, lay-out, muted

#let doc = json(bytes(sys.inputs.document))
#let sections = doc.remove("sections") // or each function that reads `doc` would hash them all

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
