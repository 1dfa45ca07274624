// Lays out the document that torusgui/report/pdf.py passes in. Every string is placed as text, never evaluated.
#let doc = json(bytes(sys.inputs.document))
#let accent = rgb("#1B3578")
#let muted = rgb("#4A5563")

#set document(title: doc.title, date: none)
// The fonts that hold the users' letters are named, as typst might otherwise choose one that draws boxes.
#set text(font: ("Libertinus Serif", "DejaVu Serif", ..doc.fonts), size: 10.5pt, lang: "en", hyphenate: false, ligatures: false)
#set text(cjk-latin-spacing: none)
#set par(justify: true, leading: 0.6em, spacing: 0.9em)
#let margin = (x: if doc.paper == "a4" { 20mm } else { 22.9mm }, top: 20mm, bottom: 22mm)
#set page(
  paper: doc.paper,
  margin: margin,
  footer: context text(8pt, fill: muted)[#doc.footer #h(1fr) #counter(page).display("1")],
)
#show heading.where(level: 1): set text(13pt, fill: accent)
#show heading.where(level: 2): set text(11pt)
#show heading: set block(above: 0pt, below: 0.8em)

#show regex("p [=<] [0-9.]+"): box

#let small(body) = {
  set par(leading: 0.5em)
  text(8.5pt, fill: muted, body)
}

#let paragraph(item) = block(width: 100%, {
  if item.style == "small" { small(item.text) }
  else if item.style == "headline" { set par(justify: false); text(12pt, weight: "bold", item.text) }
  else if item.style == "equation" { set par(justify: false); align(center, item.text) }
  else { item.text }
})

#let caution(item) = block(
  width: 100%, breakable: false, inset: (left: 8pt, y: 3pt), stroke: (left: 1.5pt + rgb("#C77700")),
  [#strong(item.title + ".") #item.text],
)

#let data-table(item) = block(width: 100%, {
  set par(justify: false, leading: 0.45em, spacing: 0.6em)
  block(sticky: true, text(9.5pt, strong(item.title)))
  set text(9pt, number-width: "tabular")
  let kinds = item.align.clusters()
  let wraps = "w" in kinds.slice(1)
  table(
    columns: kinds.map(kind => if kind == "w" and wraps { 1fr } else { auto }),
    column-gutter: if wraps { 0pt } else { 1fr },
    align: (x, y) => (if kinds.at(x) == "r" { right } else { left }) + (if y == 0 { bottom } else { top }),
    stroke: none,
    inset: (x: 4.5pt, y: 3.2pt),
    table.hline(stroke: 0.8pt),
    table.header(..item.columns.map(name => strong(if kinds.len() > 8 and "w" not in kinds { name.replace(" ", "\n") } else { name }))),
    table.hline(stroke: 0.4pt),
    ..item.rows.enumerate().map(((i, row)) => row.map(cell => if i == item.bold_row { strong(cell) } else { [#cell] })).flatten(),
    table.hline(stroke: 0.8pt),
  )
  if item.note != "" { small(item.note) }
})

#let abreast(item, shrink) = grid(
  columns: (1fr,) * item.figures.len(),
  column-gutter: 6mm,
  row-gutter: 5pt,
  ..item.figures.map(it => align(center + horizon, image(bytes(it.svg), format: "svg", width: shrink * item.width * 1mm, alt: it.title))),
  ..item.figures.map(it => {
    set par(leading: 0.5em)
    text(9pt)[#strong(it.title + ".") #it.caption]
  }),
)

#let figures(item, shrink: 1) = if item.headline == "" { abreast(item, shrink) } else {
  grid(
    columns: (1fr, item.width * 1mm), column-gutter: 6mm, align: left + horizon,
    paragraph((style: "headline", text: item.headline)), abreast(item, shrink),
  )
}

#let title = {
  block(below: 0.9em, par(justify: false, leading: 0.9em, text(18pt, weight: "bold", fill: accent, doc.title)))
  if doc.byline != "" { text(fill: muted, doc.byline) }
  line(length: 100%, stroke: 0.6pt + accent)
}

// The pieces that are placed whole. A heading or a lead-in is joined to what follows it, and headings start a new part.
#let pieces = {
  let (found, part, opening) = (((kind: "text", part: 0, gap: 0pt, body: title),), 0, none)
  for section in doc.sections {
    (part, opening) = (part + 1, heading(level: 1, section.title))
    for item in section.blocks {
      if item.kind == "Heading" { (part, opening) = (part + 1, opening + heading(level: 2, item.text)); continue }
      if item.kind == "Paragraph" and (item.text.ends-with(":") or item.style == "equation") { opening += paragraph(item); continue }
      let draw = (Paragraph: paragraph, Caution: caution, Table: data-table, Figures: figures).at(item.kind)
      let kind = if item.kind in ("Table", "Figures") { item.kind } else { "text" }
      let gap = if opening == none and kind == "text" and found.last().kind == "text" { 9.5pt } else { 16pt }
      let smaller = if kind == "Figures" { (0.92, 0.84).map(shrink => opening + figures(item, shrink: shrink)) } else { () }
      found.push((kind: kind, part: part, gap: gap, body: opening + draw(item), smaller: smaller, leads: opening != none))
      opening = none
    }
    if opening != none { found.push((kind: "text", part: part, gap: 16pt, body: opening)); opening = none }
  }
  found
}

#let measured(body) = (body: body, height: measure(block(width: page.width - 2 * margin.x, body)).height)

// typst keeps every layout that it makes, and a table's is large. So a run of its own measures the tables first.
#let table-heights = json(bytes(sys.inputs.heights))
#if table-heights == none {
  context [#metadata(pieces.map(piece => if piece.kind == "Table" { measured(piece.body).height.pt() })) <heights>]
}

// Where a piece does not fit, a later one of its part takes the room, or a figure shrinks a little. Only a gap of
// over a third of the page is filled from the next part. Text, tables and figures each keep their own order.
#context if table-heights != none {
  let height = page.height - margin.top - margin.bottom
  let runs-on(piece, room, least) = piece.kind != "Figures" and piece.height > height / 3 and room > least
  let waiting = pieces.zip(table-heights).map(((piece, known)) => {
    piece + if known == none { measured(piece.body) } else { (height: known * 1pt) }
  })
  let used = 0pt
  while waiting.len() > 0 {
    let (room, first) = (height - used, waiting.first())
    let (chosen, passed) = (none, ())
    let parts = if room > height / 3 { 1 } else { 0 }
    for (place, piece) in waiting.enumerate() {
      let opens-part = place > 0 and piece.part != waiting.at(place - 1).part
      if piece.part > first.part + parts or (opens-part and passed != ("Figures",)) { break }
      if piece.kind not in passed {
        let fitting = if piece.height + piece.gap <= room { piece } else {
          piece.at("smaller", default: ()).map(measured).find(it => it.height + piece.gap <= room)
        }
        if fitting == none and runs-on(piece, room, height / 3) { fitting = piece + (breaks: true) }
        if fitting != none { chosen = (place, piece + fitting); break }
        // Nothing may come before its own heading.
        if piece.at("leads", default: false) { break }
        passed.push(piece.kind)
      }
      if opens-part or "text" in passed { break }
    }
    if chosen == none and not runs-on(first, room, 0.15 * height) and used > 0pt { pagebreak(weak: true); used = 0pt; continue }
    let (place, piece) = if chosen == none { (0, first) } else { chosen }
    let gap = if used > 0pt { piece.gap } else { 0pt }
    block(width: 100%, above: gap, below: 0pt, breakable: chosen == none or "breaks" in piece, piece.body)
    used += gap + piece.height
    // What runs over a page's end loses a little there, and a table repeats its header.
    while used > height { used -= height - 45pt }
    waiting = waiting.slice(0, place) + waiting.slice(place + 1)
  }
}
