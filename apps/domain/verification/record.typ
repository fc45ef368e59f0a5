// The validation record. All text comes in as JSON, so none of it is read as markup.
#let record = json(bytes(sys.inputs.record))
#let (quiet, rule, bad) = (luma(85), 0.4pt + luma(190), rgb("#b00020"))
#let verdict(passed) = if passed [Pass] else { text(fill: bad, weight: "bold")[MISS] }
#let head(..names) = table.header(..names.pos().map(name => text(weight: "bold", name)))

#set document(title: "GeoLab calculation verification")
#set text(size: 9.5pt, lang: "en", region: "gb")
#set page(paper: "a4", margin: 18mm, footer: context text(8pt, quiet)[
  GeoLab #record.version, calculation verification of #record.run #h(1fr) Page #counter(page).display("1 of 1", both: true)
])
#set table(stroke: (x, y) => (bottom: rule), inset: (x: 4pt, y: 3.2pt))

#text(19pt, weight: "bold")[Calculation verification]

#text(12pt, weight: "bold", fill: if record.passed { black } else { bad }, record.outcome)

#table(columns: (38mm, 1fr), ..record.facts.flatten())

Each example was calculated by the installed software, and the result compared with a value that was published or
worked out independently. This shows that the arithmetic agrees with these examples. It does not show that a test
conforms to a standard.

#table(
  columns: (1fr, 24mm, 24mm, 20mm), align: (left, right, right, right),
  head[Calculation][Examples][Checks][Outcome],
  ..record.subjects.map(subject => (
    subject.name,
    str(subject.examples.len()),
    str(subject.examples.map(example => example.checks.len()).sum()),
    verdict(subject.examples.all(example => example.passed)),
  )).flatten(),
)

#v(14mm)
#grid(columns: (2fr, 2fr, 1fr), gutter: 8mm, ..("Reviewed by", "Signature", "Date").map(name => block(
  width: 100%, stroke: (top: 0.5pt), inset: (top: 3pt), text(8pt, quiet, name),
)))
#pagebreak()

#for subject in record.subjects {
  heading(subject.name)
  for example in subject.examples {
    block(breakable: false, above: 11pt, {
      set par(spacing: 5pt)
      [*Example #example.number.* #example.origin. #example.method]
      parbreak()
      text(8pt, quiet, example.given)
      table(
        columns: (1.2fr, 1fr, 1fr, 12mm),
        head[Checked][Expected][Obtained][],
        ..example.checks.map(check => (check.what, check.expected, check.obtained, verdict(check.passed))).flatten(),
      )
    })
  }
}
