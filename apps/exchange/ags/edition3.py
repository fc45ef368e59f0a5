"""Giving the rows of an edition 3 file the groups and headings of edition 4."""

from ..findings import Findings
from .edition3_strength import sort_strength_rows
from .reader import Document, Row, Table, renamed
from .untested import given, is_nonzero, is_remarked_non_plastic

_RENAMED = {"HOLE": "LOCA", "GRAD": "GRAT", "CNMT": "GCHM"}
_HEADINGS = {"SAMP_DATE": "SAMP_DTIM", "CBRT_BOT": "CBRT_BASE", "SHBT_MC": "SHBT_MCI"}
_HEADINGS |= {"PTST_DIA": "PTST_DIAM"}
_HEADINGS |= {"CNMT_TYPE": "GCHM_CODE", "CNMT_LIM": "GCHM_DLM", "CNMT_PREP": "SPEC_PREP"}
# CLSS holds seven tests in one row. For each: the headings that show it was made, and others that belong to it.
_CLASSIFICATION = {
    "LNMC": ({"CLSS_NMC": "LNMC_MC"}, {}),
    "LLPL": (
        {"CLSS_LL": "LLPL_LL", "CLSS_PL": "LLPL_PL", "CLSS_PI": "LLPL_PI"},
        {"CLSS_425": "LLPL_425", "CLSS_PREP": "LLPL_PREP"},
    ),
    "LDEN": ({"CLSS_BDEN": "LDEN_BDEN", "CLSS_DDEN": "LDEN_DDEN"}, {"CLSS_NMC": "LDEN_MC"}),
    "LPDN": ({"CLSS_PD": "LPDN_PDEN"}, {}),
    "LSLT": ({"CLSS_SLIM": "LSLT_SLIM"}, {}),
    "LLIN": ({"CLSS_LS": "LLIN_LS"}, {}),
    "LVAN": ({"CLSS_VNPK": "LVAN_VNPK", "CLSS_VNRM": "LVAN_VNRM"}, {"CLSS_NMC": "LVAN_MC"}),
}
GROUPS_OF_3 = {*_RENAMED, "CLSS", "TRIX", "ROCK", "CODE"}
CLASSIFICATION_HEADINGS = {"CLSS_REM", *(old for parts in _CLASSIFICATION.values() for part in parts for old in part)}


def modernise(document: Document, findings: Findings) -> None:
    """Tables keep their old names, so that findings speak of the file as it is."""
    for table in document.tables:
        table.columns = renamed(table, {heading: _new_heading(heading) for heading in table.columns}).columns
    for old, new in _RENAMED.items():
        document.rows[new] += document.rows.pop(old, [])
    sort_strength_rows(document)
    views: dict[tuple[int, str], Table] = {}
    for row in document.rows["CLSS"]:
        made = [name for name in _CLASSIFICATION if _was_made(name, row)]
        for name in made:
            if (row.table.line, name) not in views:
                views[row.table.line, name] = _view(row.table, name)
            document.rows[name].append(Row(views[row.table.line, name], row.line, row.values, row.doubt))
        if not made:
            findings.inform("no_result", "CLSS: The row holds no result of a kind that GeoLab keeps.", row.line)


def _was_made(name: str, row: Row) -> bool:
    texts = [row[heading] for heading in _CLASSIFICATION[name][0]]
    if name == "LLPL" and is_remarked_non_plastic(row["CLSS_REM"]):
        return any(texts)  # a dash then says that there is no limit
    return any(map(is_nonzero if name == "LVAN" else given, texts))


def _new_heading(heading: str) -> str:
    group, _, rest = heading.partition("_")
    return _HEADINGS.get(heading) or (f"{_RENAMED[group]}_{rest}" if group in _RENAMED else heading)


def _view(table: Table, name: str) -> Table:
    signs, others = _CLASSIFICATION[name]
    names = signs | others | {"CLSS_REM": f"{name}_REM"}
    return renamed(table, names)
