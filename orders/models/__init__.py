from orders.models.eresources import Eresource
from orders.models.pieces import Piece

__all__ = ["Eresource", "Piece"]
