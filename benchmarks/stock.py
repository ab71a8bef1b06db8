"""What a Django team would otherwise write, with the same sign-in. Its routes come before the product's."""

from typing import Any

from django.urls import include, path
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import pagination, permissions, renderers, routers, serializers, viewsets

from folio_storage.api.authentication import ActorAuthentication
from folio_storage.api.endpoint import OPERATIONS
from orders.models import Piece, PoLine


class PieceSerializer(serializers.ModelSerializer[Piece]):
    class Meta:
        model = Piece
        fields = "__all__"


class LineSerializer(serializers.ModelSerializer[PoLine]):
    class Meta:
        model = PoLine
        fields = "__all__"


class ModelPermission(permissions.BasePermission):
    def has_permission(self, request: Any, view: Any) -> bool:
        return bool(request.user and request.user.may(OPERATIONS[request.method], view.queryset.model))


class StockViewSet(viewsets.ModelViewSet[Any]):
    authentication_classes = [ActorAuthentication]
    permission_classes = [ModelPermission]
    renderer_classes = [renderers.JSONRenderer]
    pagination_class = pagination.LimitOffsetPagination
    filter_backends = [DjangoFilterBackend]


class PieceViewSet(StockViewSet):
    queryset = Piece.objects.order_by("id")
    serializer_class = PieceSerializer
    filterset_fields = {"id": ["gt", "lte"], "po_line_id": ["in"]}


class LineViewSet(StockViewSet):
    queryset = PoLine.objects.order_by("id")
    serializer_class = LineSerializer


router = routers.SimpleRouter(trailing_slash=False)
router.register("stock/pieces", PieceViewSet)
router.register("stock/lines", LineViewSet)
urlpatterns = [*router.urls, path("", include("folio_storage.urls"))]
