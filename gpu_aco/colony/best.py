"""The best plan on the device, and the one that focused ants mend."""

from cpu_fallback.bundles import Links
from gpu_aco.backends.base import Array
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.links import Blender, HostLinks, copy_plan, upload_plan
from gpu_aco.engine.state import Part, fields_of


class Best(Part):
    def __init__(self, day: DeviceDay, start: HostLinks) -> None:
        self._backend = backend = day.backend
        self._blender = Blender(day)
        self.kept_plan, self.mended_plan = upload_plan(backend, start), upload_plan(backend, start)

    def take(self, *plans: Links) -> None:
        """Both take each patch in which another plan is cheaper."""
        for plan in plans:
            self._blender.blend(self.kept_plan, plan)
            self._blender.blend(self.mended_plan, plan)
        self._blender.blend(self.kept_plan, self.mended_plan)

    def keep(self, *plans: Links) -> None:
        """Only the best plan does."""
        for plan in plans:
            self._blender.blend(self.kept_plan, plan)

    def restart(self) -> None:
        copy_plan(self._backend, self.mended_plan, self.kept_plan)

    def arrays(self) -> dict[str, Array]:
        return fields_of("best", self.kept_plan) | fields_of("plan", self.mended_plan)
