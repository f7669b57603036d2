"""Prints a validation report as text."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from catalogs.formats import counted
from sicli.cli.output import console
from validators.model.layouts import LAYOUTS

Json = Mapping[str, Any]

_EXAMPLES_SHOWN = 5
_SEVERITIES = {"error": ("ERROR", "bold red"), "warning": ("ADVERTENCIA", "bold yellow")}


def print_report(report: Json, *, stderr: bool = False) -> None:
    """Takes the report's JSON form, so that one received from the portal prints the same."""
    out = console(stderr=stderr)
    for file in report["files"]:
        out.print(_file_line(file), soft_wrap=True)
    for finding in report["findings"]:
        _print_finding(out, finding)
    if report["not_run"]:
        out.print("\nComprobaciones que no se hicieron:", style="bold")
        for skipped in report["not_run"]:
            _print_indented(out, f"{skipped['rule']}: {skipped['reason']}")
    accepted = report["status"] == "accepted"
    errors, warnings = (
        sum(f["count"] for f in report["findings"] if f["severity"] == s) for s in _SEVERITIES
    )
    totals = f"{counted(errors, 'error', 'errores')} y {counted(warnings, 'advertencia', 'advertencias')}"
    out.print(
        f"\n{'ACEPTADO' if accepted else 'RECHAZADO'}: {totals}.",
        style="bold green" if accepted else "bold red",
    )


def _file_line(file: Json) -> str:
    if file["table"] is None:
        return f"{file['name']}: no se leyó como tabla"
    parts = (
        f"Tabla {file['table']}",
        file["period"] and f"mes {file['period']}",
        counted(file["rows"], "fila", "filas"),
        file["ignored_lines"] and counted(file["ignored_lines"], "línea omitida", "líneas omitidas"),
    )
    return f"{file['name']}: {', '.join(filter(None, parts))}"


def _print_finding(out: Console, finding: Json) -> None:
    label, style = _SEVERITIES[finding["severity"]]
    label += " (error dispensado)" if finding.get("waived") else ""
    out.print(Text.assemble("\n", (label, style), " ", (finding["title"], "bold"), f" [{finding['rule']}]"))
    times = counted(finding["count"], "vez", "veces")
    _print_indented(out, f"{finding['file']}: {times}. Numeral {finding['clause']} de la norma.")
    shown = finding["examples"][:_EXAMPLES_SHOWN]
    for example in shown:
        place = _place(finding["table"], example["line"], example["field"])
        _print_indented(out, f"{place}: {example['message']}" if place else example["message"], 4)
    if finding["count"] > len(shown):
        _print_indented(out, f"Y {finding['count'] - len(shown):,} más.", 4)
    _print_indented(out, f"Qué hacer: {finding['remedy']}")


def _place(table: int | None, line: int | None, field: int | None) -> str:
    where = (line and f"línea {line}", field and f"campo {field}")
    place = ", ".join(part for part in where if part).capitalize()
    return f"{place} ({LAYOUTS[table].field(field).header})" if table and field else place


def _print_indented(out: Console, text: str, indent: int = 2) -> None:
    if out.is_terminal:
        out.print(Padding.indent(text, indent))
    else:
        out.print(" " * indent + text, soft_wrap=True)
