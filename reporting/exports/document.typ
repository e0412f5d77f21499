// The house style of every PDF. pdf_file.py supplies both JSON files.
#let doc = json("content.json")
#let (ink, accent, muted, rule, wash) = ("#1c2633", "#14508c", "#55606f", "#cfd6df", "#eef2f7").map(rgb)

#set document(title: doc.title, author: doc.issuer)
#pdf.attach("dati.json", relationship: "data", mime-type: "application/json", description: doc.attachment)
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: doc.language, number-width: "tabular", ligatures: false)
#set page(
  paper: "a4",
  flipped: doc.landscape,
  margin: (x: 18mm, top: 22mm, bottom: 20mm),
  header: text(9pt, muted, doc.issuer),
  footer: text(9pt, muted, grid(columns: (1fr, auto), gutter: 2em, doc.title, context counter(page).display("1 / 1", both: true))),
)
#show heading: set text(12.5pt, accent)
#show heading: set block(above: 1.4em, below: 0.7em)

// Lets a very long word break anywhere, so that it cannot run over its neighbours.
#let breakable(body) = if body.len() < 20 { body } else {
  show regex("\S{20,}"): word => word.text.clusters().map(box).join()
  body
}

#let grid-of(part) = {
  if part.title != "" { heading(part.title) }
  if part.caption != "" { block(sticky: true, text(9.5pt, muted, part.caption)) }
  set text(part.points * 1pt)
  table(
    columns: part.widths.map(width => width * 1fr),
    align: (x, y) => (if part.columns.at(x).figure { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x: 4pt, y: 3.5pt),
    stroke: (_, y) => (bottom: 0.4pt + rule),
    fill: (_, y) => if y == 0 { wash },
    table.header(..part.columns.map(column => { show regex("\(\S+\)"): box; strong(column.label) })),
    ..part.rows.flatten().map(breakable),
    ..part.total.map(strong),
  )
}

#block(text(18pt, accent, weight: "bold", breakable(doc.title)))
#if doc.subtitle != "" { block(above: 0.9em, text(muted, breakable(doc.subtitle))) }

#for part in doc.blocks {
  if part.kind == "title" {
    if part.new_page { pagebreak(weak: true) }
    heading(block(width: 100%, stroke: (bottom: 0.8pt + accent), inset: (bottom: 4pt), text(14.5pt, breakable(part.text))))
    if part.lead != "" { block(sticky: true, breakable(part.lead)) }
  } else if part.kind == "heading" {
    heading(breakable(part.text))
  } else if part.kind == "paragraph" {
    par(breakable(part.text))
  } else if part.kind == "note" {
    block(width: 100%, inset: 8pt, fill: rgb("#fff3d9"), stroke: (left: 2.5pt + rgb("#c47f00")), breakable(part.text))
  } else if part.kind == "bullets" {
    list(..part.items.map(breakable))
  } else if part.kind == "verbatim" {
    block(width: 100%, inset: 8pt, fill: wash, text(font: "DejaVu Sans Mono", 8pt, part.items.join("\n")))
  } else if part.kind == "addressee" {
    pad(left: 48%, y: 0.8em, part.items.join("\n"))
  } else if part.kind == "details" {
    let written(value) = if value == "" { box(width: 100%, height: 1em, stroke: (bottom: 0.5pt + muted)) } else { breakable(value) }
    block(below: 1.4em, grid(columns: (auto, 1fr), column-gutter: 1.5em, row-gutter: 0.75em, ..part.items.map(((label, value)) => (text(muted, label), written(value))).flatten()))
  } else if part.kind == "signature" {
    block(breakable: false, above: 1.6em, {
      par(part.text)
      v(16mm)
      grid(columns: part.items.map(_ => 1fr), gutter: 3em, ..part.items.map(caption => block(width: 100%, inset: (top: 4pt), stroke: (top: 0.5pt + ink), text(9.5pt, breakable(caption)))))
    })
  } else if part.kind == "annex" {
    pagebreak(weak: true)
    block(text(15pt, accent, weight: "bold", part.text))
  } else if part.total.len() > 0 and part.rows.len() <= 12 {
    block(breakable: false, above: 1.4em, grid-of(part))
  } else {
    grid-of(part)
  }
}
