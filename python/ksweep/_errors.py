"""What the package raises and warns of, besides `ValueError`."""


class BlowUp(ArithmeticError):
    """A solution grew without bound.

    `member` is its index in the leading axes, a plain integer if there is one such axis, and
    `time` is when that was noticed, at most one time unit late.
    """

    __module__ = "ksweep"

    def __init__(self, member: int | tuple[int, ...], time: float) -> None:
        super().__init__(member, time)
        self.member, self.time = member, time

    def __str__(self) -> str:
        return (
            f"{name_of(self.member)} blew up by t = {self.time:.6g}; try a smaller h or a larger n"
        )


class TooLarge(MemoryError, ValueError):
    """A request that needs more memory than is free. Nothing was computed."""

    __module__ = "ksweep"


class AccuracyWarning(UserWarning):
    """The step, the grid or the samples are too coarse for a state."""

    __module__ = "ksweep"


def name_of(member: int | tuple[int, ...]) -> str:
    return "the state" if member == () else f"member {member}"
