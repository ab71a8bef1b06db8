"""What a Django team would otherwise write, with the same sign-in. Its routes come before the product's."""

from typing import Any

from django.urls import include, path
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import pagination, permissions, renderers, routers, serializers, viewsets

from folio_storage.api.authentication import ActorAuthentication
from folio_storage.api.endpoint import OPERATIONS
from orders.models import Piece


class PieceSerializer(serializers.ModelSerializer[Piece]):
    class Meta:
        model = Piece
        fields = "__all__"


class ModelPermission(permissions.BasePermission):
    def has_permission(self, request: Any, view: Any) -> bool:
        return bool(request.user and request.user.may(OPERATIONS[request.method], Piece))


class PieceViewSet(viewsets.ModelViewSet[Piece]):
    queryset = Piece.objects.order_by("id")
    serializer_class = PieceSerializer
    authentication_classes = [ActorAuthentication]
    permission_classes = [ModelPermission]
    renderer_classes = [renderers.JSONRenderer]
    pagination_class = pagination.LimitOffsetPagination
    filter_backends = [DjangoFilterBackend]
    filterset_fields = {"id": ["gt", "lte"], "po_line_id": ["in"]}


router = routers.SimpleRouter(trailing_slash=False)
router.register("stock/pieces", PieceViewSet)
urlpatterns = [*router.urls, path("", include("folio_storage.urls"))]
