from folio_storage.api.routes import Route, record_routes
from folio_storage.api.sign_in import SignInViewSet

ROUTES = [*record_routes(), Route("/authn/login-with-expiry", SignInViewSet, {"post": "login_with_expiry"})]

urlpatterns = [route.pattern() for route in ROUTES]
