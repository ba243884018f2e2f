"""Covering a disc by boxes, each small enough to settle a question."""

from collections import deque
from collections.abc import Iterator

from lagb.analysis.proofs.balls import BallDisc, Box


class Cover:
    """Yields boxes, the largest first; the caller must `split` each that it cannot settle.

    Every point of the closed disc is always in a box that is settled or still waiting.

    Attributes:
        boxes: how many have been yielded, which is at most ``max_boxes``.
    """

    def __init__(self, disc: BallDisc, max_boxes: int) -> None:
        self.boxes = 0
        self._disc, self._max_boxes = disc, max_boxes
        self._waiting = deque([disc.bounding_box()])

    def __iter__(self) -> Iterator[Box]:
        while self._waiting and self.boxes < self._max_boxes:
            self.boxes += 1
            yield self._waiting.popleft()

    def split(self, box: Box) -> None:
        """Come back to the box in halves, unless they provably miss the disc."""
        self._waiting += (half for half in box.halves() if not self._disc.misses(half))

    @property
    def complete(self) -> bool:
        """After the iteration, whether the settled boxes cover the disc."""
        return not self._waiting
