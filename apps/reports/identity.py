"""What a report prints of the laboratory that made it and of the person who issued it."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from apps.accounts.models import Laboratory, User
from apps.domain.calculation.designations import within_scope
from apps.projects.models import Project

from .gathering import one_line
from .logo import logo_svg, picture_svg
from .pdf.blocks import Document, Section, Signatory
from .pdf.records import LabTestRecord

_AS_SUPPLIED = "references, places and depths are as supplied to the laboratory, which does not vouch for them."
_ON_SITE = "The laboratory recorded the place of each field test on site. Its result holds for that spot on that day."
_UNSTATED = "A sampling plan or method, and measurement uncertainty, are stated only where the remarks give them."
_UNSTATED_SAMPLING = "A sampling plan or method is stated only where the remarks give it."
STATEMENTS = [
    "The results relate only to the items tested and, unless the laboratory took them, to the samples as received.",
    f"Sample {_AS_SUPPLIED}",
    _UNSTATED,
    "This report may be reproduced only in full.",
]
_OF_LABORATORY = ("name", "address", "contact", "logo", "mark", "accreditation", "disclaimer", "number_pattern")


@dataclass(frozen=True)
class Identity:
    laboratory: Laboratory
    paper: str
    issuer: User | None  # None for a draft, which nobody signs

    @classmethod
    def of(cls, project: Project, issuer: User | None) -> "Identity":
        laboratory = Laboratory.current()
        return cls(laboratory, project.paper or laboratory.paper, issuer)

    def scoped(self, tests: Sequence[LabTestRecord]) -> list[LabTestRecord]:
        """Flag the tests outside the scope. A report with none inside it says nothing of accreditation at all."""
        if not self.claims_accreditation(tests):
            return list(tests)
        return [self._flagged(test) for test in tests]

    def document(
        self,
        tests: Sequence[LabTestRecord],
        *,
        number: str,
        title: str,
        authority: str,
        sections: Iterable[Section],
        statements: Sequence[str] = (),
        replaces: str = "",
    ) -> Document:
        """Put the letterhead, statements and signatory around the `sections` that show `tests`."""
        laboratory = self.laboratory
        document = Document(
            number=number,
            title=title,
            draft=self.issuer is None,
            paper=self.paper,
            laboratory=laboratory.name,
            address=list(filter(None, (one_line(laboratory.address), laboratory.contact))),
            authority=authority,
            statements=[*statements, *statements_on(tests)],
            sections=sections,
            replaces=replaces,
            logo=logo_svg(laboratory),
        )
        if laboratory.disclaimer:
            document.statements.append(" ".join(laboratory.disclaimer.split()))
        if self.claims_accreditation(tests):
            document.mark, document.accreditation = picture_svg(laboratory.mark), laboratory.accreditation
        if issuer := self.issuer:
            document.signatory = Signatory(str(issuer), issuer.title, issuer.licence, picture_svg(issuer.signature))
        return document

    def claims_accreditation(self, tests: Sequence[LabTestRecord]) -> bool:
        return self.laboratory.is_accredited and any(map(self._in_scope, tests))

    def _in_scope(self, test: LabTestRecord) -> bool:
        if test.outside_lab:
            return False
        kind, laboratory = test.kind, self.laboratory
        return within_scope(test.calculation.method, kind.key, kind.published, laboratory.methods, laboratory.scope)

    def _flagged(self, test: LabTestRecord) -> LabTestRecord:
        return replace(test, outside_scope=not self._in_scope(test), beside=tuple(map(self._flagged, test.beside)))


def statements_on(tests: Sequence[LabTestRecord]) -> list[str]:
    """Return the closing lines. The laboratory answers for the places of the field tests that it made itself."""
    own = [test.kind.in_place and not test.outside_lab for test in tests]
    items, supplied, *others = STATEMENTS
    if any(map(_states_uncertainty, tests)):
        others = [_UNSTATED_SAMPLING if each == _UNSTATED else each for each in others]
    if not any(own):
        return [items, supplied, *others]
    if all(own):
        return ["The results relate only to the items tested.", _ON_SITE, *others]
    return [items, _ON_SITE, f"Other samples' {_AS_SUPPLIED}", *others]


def _states_uncertainty(test: LabTestRecord) -> bool:
    """A verdict that weighs U prints it, whether or not the report states it beside the results."""
    if "decision" in test.judgement and test.judgement.get("uncertainty"):
        return True
    budgets = test.budget.results.values() if test.budget else ()
    return any(each.is_reportable for each in budgets) or any(map(_states_uncertainty, test.beside))


def fingerprint(project: Project, user: User) -> str:
    """Return a digest that changes with anything of the identity that `user`'s issue for `project` would print."""
    # Read afresh, so that a request and the worker agree.
    issuer = User.objects.get(pk=user.pk)
    identity = Identity.of(Project.objects.only("paper").get(pk=project.pk), issuer)
    laboratory = identity.laboratory
    printed = [getattr(laboratory, name) for name in _OF_LABORATORY]
    printed += [identity.paper, laboratory.time_zone, str(issuer), issuer.title, issuer.licence, issuer.signature]
    if laboratory.is_accredited:
        printed += [sorted(laboratory.scope), laboratory.methods]
    return hashlib.sha256(json.dumps(printed, sort_keys=True).encode()).hexdigest()
