"""Text and findings as HTML."""

import html

from hoot.base.errors import Place, printable
from hoot.base.findings import Finding, Verdict
from hoot.base.wording import plural
from hoot.output.pictures.picture import lettered


def escape(text: object) -> str:
    # A notebook would set what stands between dollar signs as a formula.
    return html.escape(printable(lettered(str(text)))).replace("$", "<span>$</span>")


def attribute(text: str) -> str:
    return html.escape(printable(text))


def finding_html(finding: Finding, number: int, most_steps: int, opened: bool = False) -> str:
    """Show a finding, with its statements folded under it."""
    head = (
        f'<b class="{attribute(finding.severity)}">{escape(finding.severity)}</b> '
        f'<span class="message">{escape(finding.message)}</span> '
        f"<small>{number}. <code>{escape(finding.code)}</code> {escape(finding.place)}</small>"
    )
    if not finding.steps:
        return f'<div class="plain">{head}</div>'
    steps = [
        f"<li><code>{escape(step.text)}</code> "
        f"<small>{escape(Place(step.file, step.line))}</small></li>"
        for step in finding.steps[:most_steps]
    ]
    if (more := len(finding.steps) - most_steps) > 0:
        steps.append(f"<li>and {plural(more, 'more statement')}</li>")
    return (
        f"<details{' open' * opened}><summary>{head}</summary><ol>{''.join(steps)}</ol></details>"
    )


def skipped_html(report: Verdict) -> str:
    rows = (
        f"<li><code>{escape(construct)}</code>: {plural(count, 'axiom')}</li>"
        for construct, count in report.skipped.items()
    )
    return f"<p>These were not used, so a fault may have been missed:</p><ul>{''.join(rows)}</ul>"
