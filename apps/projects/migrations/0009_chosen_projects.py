from django.conf import settings
from django.db import migrations, models

# A many-to-many table has no model to carry a trigger. Each change shows in the project's history and the user's.
HISTORY = """
CREATE FUNCTION record_chosen_project() RETURNS trigger AS $$
BEGIN
    IF TG_OP <> 'INSERT' THEN
        PERFORM write_event('projects_project', OLD.project_id::text, 'accounts_user:' || OLD.user_id, 'changed',
            jsonb_build_object('chosen_for', OLD.user_id), '{"chosen_for": null}');
    END IF;
    IF TG_OP <> 'DELETE' THEN
        PERFORM write_event('projects_project', NEW.project_id::text, 'accounts_user:' || NEW.user_id, 'changed',
            '{"chosen_for": null}', jsonb_build_object('chosen_for', NEW.user_id));
    END IF;
    RETURN NULL;
END $$ LANGUAGE plpgsql;

CREATE TRIGGER history AFTER INSERT OR UPDATE OR DELETE ON projects_project_chosen_for
FOR EACH ROW EXECUTE FUNCTION record_chosen_project();
"""


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0008_paper"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="chosen_for",
            field=models.ManyToManyField(
                blank=True, editable=False, related_name="chosen_projects", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.RunSQL([HISTORY], "DROP FUNCTION record_chosen_project CASCADE"),
    ]
