"""What Jupyter shows. Long results are cut short, and say so."""

from collections.abc import Iterable, Sequence

from hoot.base.findings import Verdict, shown
from hoot.base.names import HAS_SET, MEMBER, VALUE
from hoot.base.wording import plural
from hoot.osf.features import is_standard
from hoot.osf.term import Forms, PsiTerm
from hoot.output.html.markup import escape, finding_html, skipped_html
from hoot.output.pictures.diagrams import term_picture
from hoot.output.pictures.svg import svg
from hoot.output.report_text import MOST_STEPS, verdict
from hoot.output.results import first_rows
from hoot.query.solutions import Solutions
from hoot.reason.snapshot import Snapshot

MOST_ROWS = 50
MOST_FORMS = 10
LONGEST_TERM = 2000
LONGEST_CELL = 200


def term_html(term: PsiTerm) -> str:
    if not term:
        return _paragraph(f"inconsistent: {term.reason}")
    picture = term_picture(term)
    drawn = svg(picture).replace("$", "<tspan>$</tspan>") if picture.arrows else ""
    text = f"<p><code>{escape(_cut(str(term), LONGEST_TERM))}</code></p>"
    return f'<div>{text}<div style="overflow:auto;max-height:40em">{drawn}</div></div>'


def forms_html(forms: Forms) -> str:
    if not forms.terms:
        return _paragraph(f"inconsistent: {forms.reason}")
    count = _count(len(forms.terms), "normal form", MOST_FORMS)
    count += "; the search stopped at its limit" * forms.truncated
    return f"<div>{''.join(map(term_html, forms.terms[:MOST_FORMS]))}{_paragraph(count)}</div>"


def answers_html(answers: Solutions) -> str:
    warnings = "".join(_paragraph(f"warning: {warning}") for warning in answers.warnings)
    if answers.plan.reason:
        body = _paragraph(f"the query is inconsistent: {answers.plan.reason}")
    elif not answers.columns:
        body = _paragraph("true" if len(answers) else "false")
    else:
        body = _table([f"?{name}" for name in answers.columns], first_rows(answers, MOST_ROWS))
        body += _paragraph(_count(len(answers), "row", MOST_ROWS))
    return f"<div>{body}{warnings}</div>"


def report_html(report: Verdict) -> str:
    findings = shown(report)
    parts = [f"<p><b>{escape(verdict(report))}</b></p>"]
    for number, finding in enumerate(findings[:MOST_ROWS], 1):
        parts.append(finding_html(finding, number, MOST_STEPS))
    if len(findings) > MOST_ROWS:
        parts.append(_paragraph(_count(len(findings), "finding", MOST_ROWS)))
    if report.skipped:
        parts.append(skipped_html(report))
    return f"<div>{''.join(parts)}</div>"


def summary_html(snapshot: Snapshot) -> str:
    tbox, abox = snapshot.tbox, snapshot.abox
    features = (tbox.features.names | snapshot.statements.features) - {HAS_SET, MEMBER, VALUE}
    counts = {
        "sorts": len(tbox.taxonomy.ids) - 1,
        "features": sum(not is_standard(name) for name in features),
        "objects": int(abox.are_objects(snapshot.index.nodes).sum()),
        "objects set aside": len(snapshot.outcome.set_aside),
    }
    row = [tbox.world, *(f"{count:,}" for count in counts.values())]
    return _table(["world", *counts], [row])


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        texts = (escape(_cut(cell, LONGEST_CELL)) for cell in cells)
        return (
            "<tr>" + "".join(f'<{tag} style="text-align:left">{t}</{tag}>' for t in texts) + "</tr>"
        )

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _count(count: int, noun: str, most: int) -> str:
    return f"the first {most} of " * (count > most) + plural(count, noun)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[:most] + "…"
