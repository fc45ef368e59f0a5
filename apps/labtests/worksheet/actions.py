"""What a user may do with a test, and where on the worksheet each action stands."""

from dataclasses import dataclass

from apps.accounts.models import User
from apps.core.errors import InvalidError, RefusalError
from apps.labtests.models import LabTest
from apps.labtests.workflow import OFFERED

_PRIMARY = ("submit", "approve")


@dataclass(frozen=True)
class Actions:
    steps: list[str]
    primary: str
    beside: str
    in_menu: list[str]  # but for Void, which stands apart at its end

    @property
    def is_own_work(self) -> bool:
        return "return" in self.steps and "approve" not in self.steps


def actions_for(test: LabTest, user: User) -> Actions:
    steps = [step for step in OFFERED if _is_offered(step, test, user)]
    primary = next((step for step in _PRIMARY if step in steps), "")
    beside = next((step for step in _likeliest(test, primary) if step in steps), "")
    return Actions(steps, primary, beside, [step for step in steps if step not in (primary, beside, "void")])


def _likeliest(test: LabTest, primary: str) -> tuple[str, ...]:
    if primary:
        return ("return",)
    if test.verdict == "fail" and not test.cleared_by_id:
        return ("recall", "return", "retest", "amend")
    return ("recall", "return", "amend")


def _is_offered(step: str, test: LabTest, user: User) -> bool:
    try:
        OFFERED[step](test, user)
    except InvalidError:
        return True  # unfinished readings may be finished without a reload
    except RefusalError:
        return False
    return True
