"""A certificate made from built-in readings, to show a manager the laboratory's settings. Nothing is stored."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.conf import settings
from django.utils import timezone

from apps.accounts.models import Laboratory, User
from apps.core.number_patterns import Series
from apps.domain.calculation.engine import evaluate
from apps.domain.measures.standards import STANDARDS, Standard
from apps.domain.registry import KINDS
from apps.projects.models import Project

from .identity import Identity
from .page_pictures import page_picture
from .pdf import blocks
from .pdf.records import LabTestRecord, ProjectRecord, SampleRecord
from .pdf.render import render
from .pdf.sheets import sheet_of

_POINTS = ((8.1, 1.792), (10.2, 1.871), (12.1, 1.912), (14.0, 1.868), (16.2, 1.784))
_READINGS = {
    "effort": "standard",
    "specific_gravity": "2.70",
    "points": [{"water_content_pct": f"{water:.1f}", "dry_density_mg_m3": dry} for water, dry in _POINTS],
}


@dataclass(frozen=True)
class SampleCertificate:
    identity: Identity
    project: ProjectRecord
    test: LabTestRecord

    @classmethod
    def current(cls) -> "SampleCertificate":
        """Follow the newest project's standard and units, or another standard if only that shows the mark."""
        laboratory = Laboratory.current()
        # A stand-in: a person's own signature goes only on what they issue.
        signatory = User(first_name="Signatory's name", title="title", licence="licence number")
        identity = Identity(laboratory, laboratory.paper, signatory)
        usual = ("astm", "pcf") if laboratory.paper == "us-letter" else ("bs", "mg_m3")
        own, units = Project.objects.order_by("-created_at").values_list("standard", "units").first() or usual
        tests = [_proctor(each, laboratory) for each in sorted(STANDARDS, key=lambda each: each != own)]
        test = next((each for each in tests if identity.claims_accreditation([each])), tests[0])
        standard = test.calculation.standard
        project = ProjectRecord("EX-1", "Example project", standard, units, client="Example client")
        return cls(identity, project, test)

    @property
    def shows_mark(self) -> bool:
        return self.identity.claims_accreditation([self.test])

    def pdf(self) -> bytes:
        section = sheet_of(self.project, self.test)
        section.blocks.insert(0, blocks.alert("SAMPLE.", "These readings are made up. This is not a report."))
        # No report has the count 0.
        number = Series.of(self.identity.laboratory.number_pattern, timezone.localdate()).number(0)
        document = self.identity.document(
            [self.test],
            number=number,
            title="Sample certificate",
            authority="Sample only, not issued",
            sections=[section],
        )
        document.us_spelling = self.project.us_spelling
        return render(document, font_folder=settings.DATA_DIR / "fonts").pdf

    def picture(self) -> bytes:
        return page_picture(self.pdf(), 1)


def _proctor(standard: Standard, laboratory: Laboratory) -> LabTestRecord:
    def days_ago(days: int) -> date:
        return timezone.localdate() - timedelta(days)

    sample = SampleRecord(
        number="EX-00001",
        reference="B1",
        location="TP1",
        depth_top_m=1.5,
        description="Brown clayey sand",
        sampled_on=days_ago(4),
        received_on=days_ago(3),
    )
    return LabTestRecord(
        id="sample",
        kind_name="proctor",
        sample=sample,
        typed=_READINGS,
        calculation=evaluate(KINDS["proctor"], _READINGS, standard, accredited=laboratory.methods),
        revision=1,
        number="C-1",
        tested_on=days_ago(1),
        tested_by="Technician's name",
        approved_on=days_ago(0),
        approved_by="Engineer's name",
    )
