// Lays out the blocks of document.json. Every text is a string, so none of it is read as markup.
#let data = json("document.json")
#let ink = rgb("#1b2733")
#let grey = rgb("#5b6672")
#let red = rgb("#9c0006")

#set document(title: data.title, date: none)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, hyphenate: false, ligatures: false)
#set page(
  paper: "a4",
  margin: (x: 17mm, top: 20mm, bottom: 20mm),
  header: context if counter(page).get().first() > 1 {
    set text(size: 7pt, fill: grey)
    data.header
    h(1fr)
    data.title
  },
  footer: context {
    set text(size: 7pt, fill: grey)
    data.footer
    h(1fr)
    counter(page).display("1 / 1", both: true)
  },
)
#set heading(numbering: if data.numbered { "1.1" } else { none })
#show heading: set block(above: 1.4em, below: 0.8em)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10.5pt)
#show outline.entry.where(level: 1): set block(above: 0.9em)

#let grid-of(part) = {
  set text(size: 7pt)
  let count = part.heads.len()
  let cell(row, column, value) = if (row, column) in part.marked {
    table.cell(fill: rgb("#ffc7ce"), text(fill: red, weight: "bold", value))
  } else { value }
  block(breakable: part.rows.len() > 60, above: 1.2em, table(
    columns: part.widths.map(width => width * 1pt),
    align: (x, _) => if part.wordy.at(x) { left } else { right },
    inset: (x: 3pt, y: 2.6pt),
    stroke: none,
    fill: (_, y) => if y > 1 and calc.odd(y) { rgb("#f1f4f7") },
    table.header(
      table.cell(colspan: count, align: left, inset: (x: 0pt, bottom: 5pt), text(size: 8.5pt, weight: "bold", part.title)),
      table.hline(stroke: 0.7pt + ink),
      ..part.heads.map(head => strong(head.at(0)) + if head.at(1) != "" { linebreak() + text(fill: grey, head.at(1)) }),
      table.hline(stroke: 0.4pt + ink),
    ),
    ..part.rows.enumerate().map(((y, row)) => row.enumerate().map(((x, value)) => cell(y, x, value))).flatten(),
    table.hline(stroke: 0.7pt + ink),
  ))
}

#for part in data.blocks {
  if part.kind == "title" {
    v(part.drop * 1mm)
    block(text(size: 21pt, weight: "bold", part.text))
    block(below: 1.8em, text(size: 14pt, part.subtitle))
  } else if part.kind == "contents" {
    outline(depth: 2, indent: 1.2em)
  } else if part.kind == "heading" {
    heading(level: part.level, part.text)
  } else if part.kind == "text" {
    par(part.text)
  } else if part.kind == "notice" {
    let colour = if part.good { rgb("#2e7d4f") } else { red }
    block(width: 100%, inset: 7pt, fill: colour.lighten(92%), stroke: (left: 2pt + colour), breakable: false, part.text)
  } else if part.kind == "pairs" {
    grid(columns: (auto, 1fr), column-gutter: 10pt, row-gutter: 6pt, ..part.pairs.map(pair => (strong(pair.at(0)), pair.at(1))).flatten())
  } else if part.kind == "table" {
    grid-of(part)
  } else if part.kind == "beside" {
    grid(columns: (1fr, 1fr), gutter: 16pt, ..part.parts.map(grid-of))
  } else if part.kind == "picture" {
    block(breakable: false, image(part.file, width: 100%))
  } else if part.kind == "page" {
    pagebreak(weak: true)
  }
}
