from django.db import migrations

# No price was in force for a test approved before there were prices. An imported revision has no approver.
LIST_EARLIER_TESTS = """
    INSERT INTO billing_charge (
        id, test_id, project_id, sample_id, kind, created_at, currency, status, reference, note, exemption
    )
    SELECT gen_random_uuid(), test.id, project_id, sample_id, concat_ws('-', kind, definition->>'id'),
        first.approved_at, '', 'open', '', '', CASE WHEN control <> '' THEN 'control' ELSE '' END
    FROM labtests_labtest AS test JOIN (
        SELECT test_id, min(approved_at) AS approved_at FROM labtests_revision
        WHERE approved_by_id IS NOT NULL GROUP BY test_id
    ) AS first ON first.test_id = test.id
    WHERE status NOT IN ('void', 'imported')
    ORDER BY first.approved_at
    ON CONFLICT (test_id) DO NOTHING
"""


class Migration(migrations.Migration):
    dependencies = [("billing", "0001_initial")]

    operations = [migrations.RunSQL(LIST_EARLIER_TESTS, migrations.RunSQL.noop)]
