"""The query shapes that FOLIO's screens and modules send, each with the answer its sender wants."""

from datetime import timedelta

import pytest
from django.db.models import F

from orders.models import PurchaseOrder
from tests.support.api import new_id
from tests.support.samples import LINE, title_of

NAMES = "law music retired ann bob gift loan sequel rush standing lapsed oak ash elm v3 v4 online"
OUTSIDE = "fund endowment shelf stacks holding isbn book instance vendor"
IDS = {name: new_id() for name in f"{NAMES} {OUTSIDE}".split()}


@pytest.fixture
def library(api):
    ids = dict(IDS)

    def put(resource, name, /, **fields):
        return api.create(resource, fields, id=ids[name])

    def line(name, order, **fields):
        made = put("po-lines", name, **LINE | {"purchaseOrderId": ids[order]} | fields)
        ids[f"{name}_title"] = title_of(api, made)["id"]

    def piece(name, on, **fields):
        put("pieces", name, **{"format": "Physical", "poLineId": ids[on], "titleId": ids[f"{on}_title"]} | fields)

    put("units", "law", name="Law", protectRead=True)
    put("units", "music", name="Arts", protectCreate=False)
    put("units", "retired", name="Old", isDeleted=True)
    put("memberships", "ann", userId=ids["ann"], acquisitionsUnitId=ids["law"])
    put("memberships", "bob", userId=ids["bob"], acquisitionsUnitId=ids["music"])
    put("acquisition-methods", "loan", value="Loan")
    put("acquisition-methods", "gift", value="gift")
    put("instance-relationship-types", "sequel", name="sequel")
    put("purchase-orders", "standing", poNumber="20100", orderType="Ongoing", approved=True)
    put(
        "purchase-orders",
        "rush",
        poNumber="10042",
        poNumberPrefix="AB",
        orderType="One-Time",
        workflowStatus="Open",
        approved=True,
        acqUnitIds=[ids["law"]],
        dateOrdered="2026-03-01T15:00Z",
        tags={"tagList": ["very urgent"]},
        customFields={"shelf": ["opt_1"], "due": "2026-05-04"},
    )
    closed = {"workflowStatus": "Closed", "closeReason": {"reason": "Lack of funds"}}
    put("purchase-orders", "lapsed", poNumber="30100", acqUnitIds=[ids["music"]], **closed)
    line(
        "oak",
        "rush",
        titleOrPackage='The "Oak" Book',
        poLineNumber="10042-1",
        paymentStatus="Fully Paid",
        claimingActive=True,
        instanceId=ids["instance"],
        receiptDate="2026-02-01",
        orderFormat="P/E Mix",
        physical={"materialType": ids["book"]},
        eresource={"activated": True},
        details={"productIds": [{"productId": "9780000000002", "productIdType": ids["isbn"]}]},
        vendorDetail={"referenceNumbers": [{"refNumber": "A77"}, {"refNumber": "X778812"}]},
        fundDistribution=[{"fundId": ids["fund"], "value": 100}],
        locations=[{"holdingId": ids["holding"]}],
        searchLocationIds=[ids["shelf"]],
    )
    line(
        "ash",
        "standing",
        titleOrPackage="Ash quarterly",
        acquisitionMethod=ids["gift"],
        receiptDate="2026-01-01",
        orderFormat="P/E Mix",
        eresource={"materialType": ids["book"]},
        contributors=[{"contributor": "Oakes, Mina", "contributorNameTypeId": new_id()}],
        fundDistribution=[{"fundId": ids["endowment"], "encumbrance": ids["fund"], "value": 100}],
        locations=[{"locationId": ids["shelf"]}],
        customFields={"shelf": "opt_2"},
    )
    line("elm", "lapsed", titleOrPackage="Elm", locations=[{"locationId": ids["stacks"]}])
    piece("v3", "oak", enumeration="v.3", sequenceNumber=9, receivingStatus="Late", receiptDate="2026-03-09")
    piece(
        "v4", "oak", sequenceNumber=10, receivingStatus="Received", holdingId=ids["holding"], receivingTenantId="north"
    )
    piece("online", "ash", sequenceNumber=1, format="Electronic", receiptDate="2026-04-01", receivingTenantId="east")
    # Two writes can fall in one millisecond.
    PurchaseOrder.objects.filter(id=ids["standing"]).update(updated_date=F("updated_date") - timedelta(seconds=1))
    return ids


NO_UNIT = "cql.allRecords=1 not acqUnitIds <> []"
SHAPES = [
    ("units", "(isDeleted==false) and (protectRead==false)", "music"),
    ("units", "(id==({law} or {retired}))", "law retired"),
    ("units", "isDeleted=* and id==({law} or {retired})", "law retired"),
    ("units", "(isDeleted==false) and (cql.allRecords=1) sortby name", "music law"),
    ("units", "protectCreate==false or (id=={law}) or ((id=={retired}) and (isDeleted==false or isDeleted==true))", "law music retired"),
    ("units", "(isDeleted==false) and ((id={law} or id={retired}))", "law"),
    ("memberships", "userId=={ann}", "ann"),
    ("memberships", "userId=={bob} AND acquisitionsUnitId==({law} or {music})", "bob"),
    ("acquisition-methods", "cql.allRecords=1 sortby value", "gift loan"),
    ("instance-relationship-types", "cql.allRecords=1", "sequel"),
    ("purchase-orders", "poNumber==10042 and poNumberPrefix==ab", "rush"),
    ("pieces", "id=={v3} or id==({v4} or {oak})", "v3 v4"),
    ("titles", NO_UNIT, "ash_title"),
    ("purchase-orders", f"acqUnitIds=({{law}} or {{retired}}) or ({NO_UNIT})", "rush standing"),
    ("purchase-orders", '(workflowStatus==("Open" or "Pending") and approved=="true") sortby metadata.updatedDate/sort.descending', "rush standing"),
    ("purchase-orders", 'metadata.createdDate=="Invalid Date*" or dateOrdered=="2026-03-01*" or poNumber=="*201*"', "rush standing"),
    ("purchase-orders", "(poNumber==*1004*)", "rush"),
    ("purchase-orders", '(dateOrdered>="2026-03-01T05:00:00.000" and dateOrdered<="2026-03-02T04:59:59.999")', "rush"),
    ("purchase-orders", 'tags.tagList==("*urgent*" or "*gift*") or acqUnitIds=="*{music}*"', "rush lapsed"),
    ("purchase-orders", "acqUnitIds==[]", "standing"),
    ("purchase-orders", '(closeReason.reason=="Lack of funds" and workflowStatus=="Closed")', "lapsed"),
    (
        "purchase-orders",
        "(workflowStatus<>Open) and (poLine.fundDistribution =/@fundId ({fund} or {endowment})) and "
        "(poLine.fundDistribution = encumbrance) and id > 00000000-0000-0000-0000-000000000000 sortBy id",
        "standing",
    ),
    ("purchase-orders", 'poLine.vendorDetail.referenceNumbers=="*778812*"', "rush"),
    ("purchase-orders", 'customFields.shelf==("*opt_1*" or "*opt_2*") and customFields.due>=2026-05-01', "rush"),
    ("po-lines", "purchaseOrderId == {rush} or acquisitionMethod=={gift}", "oak ash"),
    ("po-lines", "purchaseOrderId==({lapsed} or {law}) and cql.allRecords=1 sortBy id", "elm"),
    ("po-lines", "locations=({holding} or {stacks})", "oak elm"),
    ("po-lines", "purchaseOrder.acqUnitIds=({law}) or (cql.allRecords=1 not purchaseOrder.acqUnitIds <> [])", "oak ash"),
    ("po-lines", '?query=locations="holdingId" : "{holding}" or id==({elm} or {law})', "oak elm"),
    ("po-lines", 'purchaseOrder.orderType=="One-Time" AND purchaseOrder.workflowStatus=="Open" AND id==({oak} or {ash})', "oak"),
    ("po-lines", 'purchaseOrder.workflowStatus=Open AND paymentStatus==("Fully Paid" OR "Ongoing") AND id==({oak})', "oak"),
    ("po-lines", 'purchaseOrder.workflowStatus==Open AND poLineNumber==("10042-1" OR "10042-2")', "oak"),
    ("po-lines", r'purchaseOrder.workflowStatus==Open AND vendorDetail.referenceNumbers=("\"refNumber\":\"A77\"")', "oak"),
    ("po-lines", 'contributors=="*oak*" or titleOrPackage=="*oak*" or physical.volumes=="*oak*" or productIds = "oak*"', "oak ash"),
    ("po-lines", r"details.productIds all \"productId\": \"9780000000002\"  AND details.productIds all  \"productIdType\": \"{isbn}\"", "oak"),
    ("po-lines", r'id<>"{ash}" and titleOrPackage=="*The \"Oak\" Book*" and (details.productIds=="*9780000000002*")', "oak"),
    ("po-lines", "fundDistribution =/@fundId ({fund} or {law}) and eresource.activated == true", "oak"),
    ("po-lines", '(locations=="*{shelf}*" or searchLocationIds=="*{shelf}*")', "oak ash"),
    ("titles", "poLineId==({elm} or {ash}) or instanceId=={instance} sortby title", "ash_title elm_title oak_title"),
    ("titles", "pieces.id==({v3} or {v4})", "oak_title"),
    ("titles", '(title="elm" or poLine.titleOrPackage="oak" or productIds="oak" or purchaseOrder.poNumber=="20100") sortby title/sort.ascending', "ash_title elm_title oak_title"),
    ("titles", 'pieces.receivingStatus==("Late" or "Expected") and (pieces.receiptDate>="2026-03-01T00:00:00.000" and pieces.receiptDate<="2026-03-31T23:59:59.999")', "oak_title"),
    ("titles", '(poLine.locations =/@locationId ("{shelf}") or poLine.searchLocations=("{shelf}"))', "oak_title ash_title"),
    ("titles", '(poLine.orderFormat=="P/E Mix" and (poLine.eresource.materialType=="{book}" or poLine.physical.materialType=="{book}")) sortby poLine.receiptDate/sort.ascending', "ash_title oak_title"),
    ("pieces", "poLineId=={oak} and receivingStatus<>Received", "v3"),
    ("pieces", '(titleId=="{oak_title}" and poLineId=="{oak}" and receivingStatus==("Late" or "Received")) sortby sequenceNumber/number/sort.descending', "v4 v3"),
    ("pieces", "titleId={oak_title} and poLineId=={oak} and receivingStatus==Received and isBound==false and format==Physical sortby receiptDate", "v4"),
    ("pieces", 'barcode=="*v.3*" or enumeration=="*v.3*" or receiptDate=="*Invalid Date**"', "v3"),
    ("pieces", '(receivingTenantId==(east or west)) or (cql.allRecords=1 NOT receivingTenantId="")', "online v3"),
    ("wrapper-pieces", '(piece.receivingStatus==("Late") and title.title=="*oak*") sortby piece.receiptDate/sort.ascending', "v3"),
    # Beyond what clients send today.
    ("po-lines", 'keyword all "mina quarterly"', "ash"),
    ("po-lines", "fundDistribution ==/@fundId {fund}", "oak"),
    ("po-lines", "contributors.contributor=oakes", ""),
    ("pieces", "id=* sortBy purchaseOrder.poNumber/sort.descending sequenceNumber", "online v3 v4"),
    ("receiving-history", "acqUnitIds={law} and pieceFormat==Physical sortBy title receivingStatus", "v3 v4"),
]  # fmt: skip


@pytest.mark.parametrize(("resource", "query", "wanted"), SHAPES, ids=range(1, len(SHAPES) + 1))
def test_shape(api, library, resource, query, wanted):
    names = {value: name for name, value in library.items()}
    found = [names[row.get("piece", row)["id"]] for row in api.rows(resource, query.format(**library))]
    arrange = list if "sortby" in query.lower() else sorted
    assert arrange(found) == arrange(wanted.split())
