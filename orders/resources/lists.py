"""Other apps' lists take the rules of the orders that depend on them."""

from acquisitions.resources import acquisition_methods, memberships, units
from folio_storage.directory.resources import names
from orders.workflow.lists import ListWorkflow, MembershipWorkflow, NameWorkflow, UnitWorkflow

units.workflow = UnitWorkflow()
memberships.workflow = MembershipWorkflow()
acquisition_methods.workflow = ListWorkflow()
names.workflow = NameWorkflow()
