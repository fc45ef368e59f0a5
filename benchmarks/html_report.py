"""A report's page through WeasyPrint and matplotlib, from the same blocks and charts, for `benchmarks.reports`."""

from base64 import b64encode
from html import escape
from io import BytesIO

from matplotlib import rc_context
from matplotlib.figure import Figure
from weasyprint import HTML

from apps.domain.calculation.charts import Chart
from apps.reports.pdf.blocks import PAGE_WIDTH, Block, Document, Section

_STYLE = """
@page { size: A4; margin: 42pt; @bottom-right { content: "Page " counter(page) " of " counter(pages) } }
body { font: 8.5pt sans-serif } h1 { font-size: 15pt } h2 { font-size: 9pt; color: #14607a } img { width: 100% }
table { width: 100%; border-collapse: collapse } td, th { padding: 2.5pt; border-bottom: 0.4pt solid #cfd6dd }
"""


def html_pdf(document: Document, section: Section, charts: list[Chart]) -> bytes:
    head = (
        f"<h2>{escape(document.laboratory)}, report {document.number}</h2><h1>{section.title} {section.subtitle}</h1>"
    )
    flat = [each for block in section.blocks for each in (block["items"] if block["type"] == "abreast" else [block])]
    body = [_table(block) for block in flat if block["items"] and block["type"] not in ("charts", "filling")]
    body[3:3] = map(_picture, charts)
    page = f"<style>{_STYLE}</style>{head}{''.join(body)}{_table({'items': section.signatures})}"
    return HTML(string=page).write_pdf(pdf_variant="pdf/a-2b")


def _table(block: Block) -> str:
    heads = "".join(f"<th>{escape(' '.join(head))}</th>" for head in block.get("heads", ()))
    rows = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in block["items"])
    return f"<h2>{escape(block.get('title', ''))}</h2><table><thead><tr>{heads}</tr></thead>{rows}</table>"


def _picture(chart: Chart) -> str:
    figure = Figure(figsize=(PAGE_WIDTH / 72, 205 / 72))
    axes = figure.subplots(subplot_kw={"xlabel": chart.x.title, "ylabel": chart.y.title})
    for series in chart.series:
        axes.plot(series.x, series.y, "o" if series.draw == "points" else "-", label=series.name)
    for mark in chart.marks:
        axes.annotate(mark.label, (mark.x, mark.y))
    axes.grid()
    axes.legend(loc="lower center")
    with rc_context({"svg.fonttype": "none"}):  # selectable text, as ours is
        figure.savefig(svg := BytesIO(), format="svg")
    return f'<img src="data:image/svg+xml;base64,{b64encode(svg.getvalue()).decode()}">'
