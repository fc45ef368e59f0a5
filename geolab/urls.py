"""Every route."""

from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from apps.accounts.api import Me, Users
from apps.accounts.definitions.api import Definitions
from apps.attachments.api import Attachments
from apps.audit.api import History, StaleTests
from apps.billing.api import Billing, BillingFile, Prices
from apps.equipment.api import Calibrations, Equipment
from apps.exchange.api import Exports, Imports
from apps.exchange.forms.api import FormImports, Forms
from apps.exchange.tables.api import Read, TableImports, Template
from apps.labtests.api.calculations import Calculate, Kinds, Tool
from apps.labtests.api.records import Tests
from apps.labtests.review.views import queue
from apps.labtests.specifications.api import Specifications
from apps.management.retention.api import Disposals
from apps.notices.reports.api import ProjectDistribution, ReportDeliveries
from apps.operations.views import status
from apps.projects.api import Clients, Locations, Projects
from apps.quality import api as quality
from apps.recordings.api import Recordings
from apps.reports import logo_views, signature_views
from apps.reports.api import ReportCheck, Reports
from apps.samples.api import Samples
from apps.uncertainty.api import PrecisionFigures, StoredBudget
from apps.workday.suites.api import ScheduleSuite, Suites, WorkingDays

router = SimpleRouter()
router.register("clients", Clients, "api-client")
router.register("projects", Projects, "api-project")
router.register("locations", Locations, "api-location")
router.register("specifications", Specifications, "api-specification")
router.register("equipment", Equipment, "api-equipment")
router.register("calibrations", Calibrations, "api-calibration")
router.register("precision-figures", PrecisionFigures, "api-precision-figure")
router.register("definitions", Definitions, "api-definition")
router.register("suites", Suites, "api-suite")
router.register("prices", Prices, "api-price")
router.register("billing", Billing, "api-billing")
router.register("samples", Samples, "api-sample")
router.register("disposals", Disposals, "api-disposal")
router.register("tests", Tests, "api-test")
router.register("reference-soils", quality.ReferenceSoils, "api-reference-soil")
router.register("assigned-values", quality.AssignedValues, "api-assigned-value")
router.register("proficiency-rounds", quality.ProficiencyRounds, "api-proficiency-round")
router.register("proficiency-scores", quality.Scores, "api-proficiency-score")
router.register("quality-alerts", quality.Alerts, "api-quality-alert")
router.register("attachments", Attachments, "api-attachment")
router.register("recordings", Recordings, "api-recording")
router.register("reports", Reports, "api-report")
router.register("imports", Imports, "api-import")
router.register("table-imports", TableImports, "api-table-import")
router.register("forms", Forms, "api-form")
router.register("form-imports", FormImports, "api-form-import")
router.register("exports", Exports, "api-export")

api = [
    path("me/", Me.as_view()),
    path("users/", Users.as_view()),
    path("history/", History.as_view()),
    path("stale/", StaleTests.as_view()),
    path("billing/file/<slug:file_type>/", BillingFile.as_view()),
    path("suites/<uuid:pk>/schedule/", ScheduleSuite.as_view()),
    path("working-days/", WorkingDays.as_view()),
    path("tests/<uuid:pk>/duplicate/", quality.MakeDuplicate.as_view()),
    path("tests/<uuid:pk>/mark/", quality.Mark.as_view()),
    path("precision/", quality.Precisions.as_view()),
    path("control-charts/", quality.Charts.as_view()),
    path("kinds/", Kinds.as_view()),
    path("calculate/<str:kind>/", Calculate.as_view()),
    path("read/<str:kind>/", Read.as_view()),
    path("table-templates/<slug:subject>/<slug:file_type>/", Template.as_view()),
    path("tools/<str:tool>/", Tool.as_view()),
    path("tests/<uuid:pk>/uncertainty/", StoredBudget.as_view()),
    path("reports/check/", ReportCheck.as_view()),
    path("reports/<uuid:pk>/deliveries/", ReportDeliveries.as_view()),
    path("projects/<uuid:pk>/distribution/", ProjectDistribution.as_view()),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    *router.urls,
]

handler404 = "apps.core.refusals.not_found"
urlpatterns = [
    path("api/v1/", include(api)),
    path("help/", include("apps.manual.urls")),
    path("status/", status, name="status"),
    path("laboratory/", logo_views.laboratory, name="laboratory"),
    path("laboratory/mark.png", logo_views.mark_picture, name="mark-picture"),
    path("laboratory/sample.pdf", logo_views.sample_pdf, name="sample-certificate"),
    path("laboratory/sample.png", logo_views.sample_picture, name="sample-certificate-picture"),
    path("account/signature/", signature_views.signature, name="signature"),
    path("account/signature.png", signature_views.picture, name="signature-picture"),
    path("review/", queue, name="review"),
    path("manage/", include("apps.management.urls")),
    path("manage/", include("apps.billing.urls")),
    path("samples/", include("apps.management.retention.urls")),
    path("", include("apps.audit.urls")),
    path("quality/assessor/", include("apps.reports.assessor.urls")),
    path("reports/", include("apps.reports.urls")),
    path("projects/<uuid:pk>/", include("apps.reports.project.urls")),
    path("", include("apps.accounts.urls")),
    path("", include("apps.exchange.urls")),
    path("", include("apps.projects.urls")),
    path("", include("apps.exchange.tables.urls")),
    path("", include("apps.exchange.teaching.urls")),
    path("", include("apps.equipment.urls")),
    path("", include("apps.labtests.urls")),
    path("", include("apps.samples.urls")),
    path("", include("apps.portal.urls")),
    path("", include("apps.workday.urls")),
    path("", include("apps.notices.urls")),
    path("", include("apps.attachments.urls")),
    path("", include("apps.quality.urls")),
    path("", include("apps.labtests.pages.urls")),
    path("", include("apps.labtests.specifications.urls")),
    path("", include("apps.labtests.compaction.urls")),
    path("", include("apps.labtests.worksheet.urls")),
    path("", include("apps.uncertainty.urls")),
    path("field/", include("apps.labtests.field.urls")),
]
