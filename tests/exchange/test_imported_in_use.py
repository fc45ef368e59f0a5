"""Imported results of every kind, however bare, on the pages and in a report."""

from apps.reports.selectors import pdf_of
from apps.reports.services import request_report
from geolab.demo.outside import ags_file
from tests.reports.reading_back import text_of
from tests.support import ags, ags_strength

BARE = (
    ags.results("GRAG", "SPEC_REF,GRAG_GRAV,GRAG_SAND,GRAG_SILT,GRAG_CLAY", "1,10,50,30,10", "2,,,,"),
    ags.results("LLPL", "SPEC_REF,LLPL_LL,LLPL_PL", "1,31,0", "2,NP,NP"),
    ags.results("CMPG", "CMPG_MAXD,CMPG_MCOP", "1.91,"),
    ags.results("LDEN", "LDEN_BDEN", "2.04"),
    ags.results("LPDN", "LPDN_PDEN", "#2.61"),
    ags.results("LSLT", "LSLT_SLIM", "12"),
    ags.results("LLIN", "LLIN_LS", "9"),
    ags.results("RELD", "RELD_DMAX,RELD_DMIN", "1.80,1.40"),
    ags.group("IDEN", "LOCA_ID,IDEN_DPTH,IDEN_TYPE,IDEN_IDEN,IDEN_MC", "BH1,0.20,SAND,2.10,9", "BH1,0.50,NUCLEAR,,"),
    *ags_strength.GROUPS,
)


def test_pages_open_and_the_report_is_issued_in_the_other_laboratorys_name(bench, client):
    project = ags.imported(bench.engineer, ags_file(holes=1) + "".join(BARE).encode(), soundings=True).project
    client.force_login(bench.engineer)
    paths = [f"/projects/{project.pk}/{tab}" for tab in ("", "summary/", "charts/")]
    paths += [f"/samples/{sample.pk}/" for sample in project.samples.all()]
    paths += [f"/tests/{test.pk}/{page}" for test in project.tests.all() for page in ("", "history/")]
    assert [path for path in paths if client.get(path).status_code != 200] == []
    report = ags.finish(request_report(actor=bench.engineer, project=project, template="full"))
    assert (report.status, report.error, report.draft) == ("done", "", False)
    text = text_of(pdf_of(report))
    assert all(words in text for words in ("Example Testing Ltd", "1.86", "2.61 (assumed)"))
