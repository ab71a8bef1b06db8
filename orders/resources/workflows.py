"""Gives each resource the library's rules. Other apps' lists take those of the orders that depend on them."""

from acquisitions.models import FiscalYear, Fund, Vendor
from acquisitions.resources import acquisition_methods, memberships, units
from folio_storage.directory.resources import names
from folio_storage.records.workflow.hooks import Workflow, register_workflow
from folio_storage.records.write.mergers import register_merger
from inventory.models import Location, MaterialType
from orders.resources import chain, configuration
from orders.resources.custom_fields import custom_fields
from orders.workflow.lists import mergers
from orders.workflow.lists.custom_fields import CustomFieldWorkflow
from orders.workflow.lists.entries import ListWorkflow, MembershipWorkflow, NamedOnOrders, NameWorkflow, UnitWorkflow
from orders.workflow.lists.retired import RefusesRetired
from orders.workflow.on_save.eresources import EresourceWorkflow
from orders.workflow.on_save.lines import LineWorkflow, PlainLineWorkflow
from orders.workflow.on_save.orders import OrderWorkflow, PlainOrderWorkflow
from orders.workflow.on_save.pieces import PieceWorkflow, PlainPieceWorkflow
from orders.workflow.on_save.titles import TitleWorkflow

register_workflow(OrderWorkflow(chain.orders), inside_folio=PlainOrderWorkflow(chain.orders))
register_workflow(LineWorkflow(chain.lines), inside_folio=PlainLineWorkflow(chain.lines))
register_workflow(PieceWorkflow(chain.pieces), inside_folio=PlainPieceWorkflow(chain.pieces))
register_workflow(EresourceWorkflow(chain.eresources), inside_folio=Workflow(chain.eresources))
register_workflow(TitleWorkflow(chain.titles))
register_workflow(RefusesRetired(chain.routing_lists))
register_workflow(CustomFieldWorkflow(custom_fields))

register_workflow(NamedOnOrders(configuration.prefixes, "po_number_prefix"))
register_workflow(NamedOnOrders(configuration.suffixes, "po_number_suffix"))
register_workflow(NamedOnOrders(configuration.reasons_for_closure, "close_reason__reason"))
register_workflow(ListWorkflow(configuration.template_categories))
register_workflow(ListWorkflow(configuration.templates))

register_workflow(UnitWorkflow(units))
register_workflow(MembershipWorkflow(memberships))
register_workflow(ListWorkflow(acquisition_methods))
register_workflow(NameWorkflow(names))

register_merger(Vendor, mergers.VendorMerger())
register_merger(Fund, mergers.FundMerger())
register_merger(FiscalYear, mergers.FiscalYearMerger())
register_merger(Location, mergers.LocationMerger())
register_merger(MaterialType, mergers.ListMerger())
