from tests.support.custom_fields import RADIO, define, holding, with_options
from tests.support.pages import url_of


def test_values_that_go_and_come_back_with_their_field_are_not_announced(api, admin_client, queued):
    field = define(api, "Binding", RADIO)
    holding(api, binding="opt_1"), holding(api, "po-lines", binding="opt_2")
    assert queued()
    api.update("custom-fields", with_options(field, "opt_2"))
    api.expect(204, "DELETE", f"custom-fields/{field['id']}")
    admin_client.post(url_of("custom-fields", page="deleted"), {"restore": field["id"]})
    assert api.get(f"custom-fields/{field['id']}/stats")["count"] == 1
    assert queued() == []
