from folio_storage.api.routes import Route, resource_routes
from folio_storage.api.sign_in import SignInViewSet

ROUTES = [*resource_routes(), Route("/authn/login-with-expiry", SignInViewSet, {"post": "login_with_expiry"})]

urlpatterns = [route.pattern() for route in ROUTES]
