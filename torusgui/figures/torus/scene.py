"""The torus picture as data, for OpenGL and the software renderer alike."""

from dataclasses import dataclass, replace

from torusgui.clinic.axes import Scale
from torusgui.figures.layers import Points
from torusgui.figures.torus.camera import Camera
from torusgui.figures.torus.marks import Dots, Stroke, grid
from torusgui.figures.torus.pose import Pose
from torusgui.figures.torus.shading import Density
from torusgui.stats.arrays import Array
from torusgui.stats.circular import require_within

MOST_DOTS = 10_000
RATIOS = (0.1, 0.9)


def marks_the_rule(scale: Scale) -> bool:
    """Only at multiplier 2 do with- and against-the-rule have places of their own."""
    return scale.multiplier == 2


@dataclass(frozen=True)
class TorusOptions:
    ratio: float = 0.45
    density: bool = True
    eyes: bool = True
    curve: bool = True
    marks: bool = True
    see_through: bool = True
    camera: Camera | None = None
    """None faces the eyes."""
    unrolled: float = 0.0
    band: float | None = 0.8
    """The share of eyes that the prediction band should hold."""
    groups: bool = True
    predicted: bool = True

    def __post_init__(self) -> None:
        require_within("r/R", self.ratio, *RATIOS)
        require_within("Unrolling", self.unrolled, 0, 1)
        if self.band is not None:
            require_within("The prediction band", self.band, 0.01, 0.99)


@dataclass(frozen=True, eq=False)
class Scene:
    """`names` are those of θ and φ, and with none there is no grid and there are no labels."""

    pose: Pose
    home: Camera
    """The viewpoint until the user chooses one."""
    scale: Scale
    names: tuple[str, str] | None
    density: Density | None
    texture: Array
    marks: tuple[Dots | Stroke, ...]
    """The last is on top."""
    see_through: bool = False
    band_edges: tuple[Stroke, ...] = ()

    def posed(self, camera: Camera | None, unrolled: float) -> "Scene":
        return replace(self, pose=replace(self.pose, camera=camera or self.home, unrolled=unrolled))

    @property
    def eyes(self) -> list[Points]:
        return [mark.points for mark in self.marks if isinstance(mark, Dots) and mark.points.eyes is not None]

    @property
    def hairlines(self) -> list[Stroke]:
        """They belong to the surface, so they are hidden with it."""
        return [*(grid(self.pose, self.marks_the_rule) if self.names else ()), *self.band_edges]

    @property
    def marks_the_rule(self) -> bool:
        return marks_the_rule(self.scale)

    @property
    def faint_marks(self) -> list[Dots | Stroke]:
        """The marks as they look where the surface hides them."""
        return [mark.faint for mark in self.marks] if self.see_through else []
