"""One HTML file that needs nothing else."""

from base64 import b64encode
from html import escape

from torusgui.content.blocks import Block, Caution, Figures, Heading, Paragraph, Table, laid_out
from torusgui.manuscript.document import Document
from torusgui.progress import Progress
from torusgui.report import pictures
from torusgui.report.direction import isolated_document
from torusgui.report.markup import table_html
from torusgui.report.sizes import figure_width
from torusgui.system.locations import resource
from torusgui.version import DISCLAIMER


def write(document: Document, progress: Progress) -> bytes:
    document = isolated_document(document)
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(document.title)}</title>",
        f"<style>{resource('report.css').read_text('utf-8')}</style></head><body>",
        f'<h1>{escape(document.title)}</h1><p class="small">{escape(document.byline)}</p>',
    ]
    for section, (_, part) in zip(document.sections, progress.batches(len(document.sections), 1), strict=True):
        parts += [f"<h2>{escape(section.title)}</h2>", *(_block(block, part) for block in laid_out(section.blocks))]
    return "\n".join([*parts, f'<footer class="small">{DISCLAIMER}</footer></body></html>']).encode()


def _block(block: Block, progress: Progress) -> str:
    match block:
        case Heading():
            return f"<h3>{escape(block.text)}</h3>"
        case Paragraph():
            return f'<p class="{block.style}">{escape(block.text)}</p>'
        case Caution():
            return f'<p class="caution"><b>{escape(block.title)}.</b> {escape(block.text)}</p>'
        case Table():
            table = table_html(block, hairline="#E3E7EC")
            return f'<h4>{escape(block.title)}</h4>{table}<p class="small">{escape(block.note)}</p>'
        case Figures():
            width, figures = figure_width(block), []
            if block.headline:
                figures.append(f'<p class="headline">{escape(block.headline)}</p>')
            for figure in block.figures:
                svg = b64encode(pictures.render(figure, "svg", width, 200, progress)).decode()
                figures.append(
                    f'<figure><img alt="{escape(figure.title)}" src="data:image/svg+xml;base64,{svg}" '
                    f'style="width:{1.2 * width:.0f}mm"><figcaption><b>{escape(figure.title)}.</b> '
                    f"{escape(figure.caption)}</figcaption></figure>"
                )
            return f'<div class="figures">{"".join(figures)}</div>'
    return ""
