"""A JSON-LD context for schema.org, so that files which name the remote one need no network.

Its terms are those of `http://schema.org/`, whichever scheme the file uses. A property whose range
has URL and not Text takes a string as an IRI, and one whose range has Date and not Text as a date.
The lists follow from the ranges in release 30.0.
"""

import re
from typing import Any

from hoot.base.names import STANDARD_PREFIXES

_VOCABULARY = "http://schema.org/"
_NAME = re.compile(r"https?://(www\.)?schema\.org(/|/docs/jsonldcontext\.json(ld)?)?#?")
_PREFIXES = {
    **STANDARD_PREFIXES,
    "schema": _VOCABULARY,
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "dct": "http://purl.org/dc/terms/",
    "dcterms": "http://purl.org/dc/terms/",
    "dctype": "http://purl.org/dc/dcmitype/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "prov": "http://www.w3.org/ns/prov#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "void": "http://rdfs.org/ns/void#",
}
_LINKS = """
acquireLicensePage actionableFeedbackPolicy afterMedia archivedAt associatedDisease beforeMedia
benefitsSummaryUrl codeRepository colleague colorSwatch constraintProperty contentUrl
correctionsPolicy discussionUrl diseasePreventionInfo diseaseSpreadStatistics diversityPolicy
diversityStaffingReport documentation downloadUrl duringMedia embedUrl ethicsPolicy gameLocation
gettingTestedInfo hasGS1DigitalLink hasMap hasMolecularFunction healthPlanMarketingUrl image
inCodeSet inDefinedTermSet installUrl isBasedOn isBasedOnUrl isInvolvedInBiologicalProcess
isLocatedInSubcellularLocation isPartOf labelDetails layoutImage license logo mainEntityOfPage map
maps masthead merchantReturnLink missionCoveragePrioritiesPolicy newsUpdatesAndGuidelines
noBylinesPolicy originalMediaLink paymentUrl prescribingInfo publicTransportClosuresInfo
publishingPrinciples quarantineGuidelines relatedLink replyToUrl sameAs schoolClosuresInfo
screenshot sdLicense season serviceUrl significantLink significantLinks speakable target targetUrl
thumbnailUrl tourBookingPage trackingUrl travelBans unnamedSourcesPolicy url usageInfo
verificationFactCheckingPolicy webFeed
"""
_DATES = """
applicationStartDate auditDate availabilityEnds availabilityStarts birthDate commentTime dateCreated
dateDeleted dateIssued dateModified datePosted datePublished dateRead dateVehicleFirstRegistered
deathDate dissolutionDate endDate exceptDate expectedArrivalFrom expectedArrivalUntil expires
foundingDate guidelineDate lastReviewed legislationDate legislationDateOfApplicability
legislationDateVersion merchantReturnDays modelDate observationDate orderDate paymentDueDate
previousStartDate priceValidUntil productionDate purchaseDate releaseDate scheduledPaymentDate
scheduledTime sdDatePublished startDate uploadDate validFrom validThrough validUntil
vehicleModelDate
"""


def schema_org_context(name: str) -> dict[str, Any] | None:
    """Return the context, if `name` is one of the addresses that schema.org serves it at."""
    if not _NAME.fullmatch(name):
        return None
    return {
        "@vocab": _VOCABULARY,
        "id": "@id",
        "type": "@type",
        "HTML": {"@id": "rdf:HTML"},
        **_PREFIXES,
        **{term: {"@id": _VOCABULARY + term, "@type": "@id"} for term in _LINKS.split()},
        **{term: {"@id": _VOCABULARY + term, "@type": "schema:Date"} for term in _DATES.split()},
    }
