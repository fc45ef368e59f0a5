"""What a save of one test locks: its sample, and the samples whose tests would be recalculated with it.

Everything else that writes tests holds the whole project (`lock_project`), which a save shares with other saves. Only
such writes approve a test or link it to another sample's. So while a save shares the project, the samples that it can
reach stay the same, and it locks them all at once, in one order. A source's save and its dependant's meet on the
dependant's sample, and dependants of one source do not wait for each other.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from django.db import connection, transaction

from apps.core.prepared import run
from apps.samples.services import lock_project, share_project

# A change to a test with an approved revision goes no further, as others draw on the revision.
# A project has 256 locks, picked by the last byte of a sample's id: a curve may have thousands of field tests.
_LOCK_SAMPLES = """
    WITH RECURSIVE reached (sample_id) AS (
        SELECT %s::uuid
        UNION
        SELECT (SELECT sample_id FROM labtests_labtest WHERE id = dependant)
        FROM reached, unnest(ARRAY(
            SELECT unnest(ARRAY(SELECT from_labtest_id FROM labtests_labtest_sources WHERE to_labtest_id = source.id))
            FROM labtests_labtest source WHERE source.sample_id = reached.sample_id AND source.standing_id IS NULL
        )) AS dependant
    )
    SELECT pg_advisory_xact_lock(hashtext(%s), number)
    FROM (SELECT DISTINCT get_byte(uuid_send(sample_id), 15) AS number FROM reached ORDER BY number) AS in_order
"""


@contextmanager
def saving_on(project_id: UUID, sample_id: UUID, *, relinks: bool) -> Iterator[None]:
    """Open the transaction that saves one open test of this sample. With `relinks`, it may name other tests.

    Within a longer transaction this locks the project, as that may go on to other samples in any order.
    """
    whole_project = relinks or connection.in_atomic_block
    with transaction.atomic():
        if whole_project:
            lock_project(project_id)
        else:
            share_project(project_id)
            run(_LOCK_SAMPLES, [sample_id, str(project_id)])
        yield
