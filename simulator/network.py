"""The air between the coordinator and its nodes."""

import asyncio
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
import random
import time
from typing import Any, Protocol

from .frames import COORDINATOR, Frame, payload_limit
from .log import Fate, FrameLog, LoggedFrame
from .node import Node
from .timers import Timers

STATE_VERSION = 1
# How long a radio tries before it gives up on an acknowledgement.
GIVE_UP_AFTER = 4.8

type Confirm = Callable[[Fate], None]


class Coordinator(Protocol):
    """Whatever sits at address 0x0000: a stick or a bare test client."""

    def frame_received(self, frame: Frame) -> None:
        """Take a frame from a node."""

    def node_joined(self, node: Node) -> None:
        """Learn that a node joined or rejoined."""

    def node_left(self, node: Node) -> None:
        """Learn that a node left."""


@dataclass(kw_only=True)
class Settings:
    """What a stick keeps in its memory. Keys are hexadecimal."""

    formed: bool = True
    ieee: str = "02:5e:00:00:00:00:c0:01"
    extended_pan_id: str = "02:5e:00:00:00:00:e0:01"
    pan_id: int = 0x5E01
    channel: int = 15
    update_id: int = 0
    network_key: str = "5e" * 8 + "a1" * 8
    frame_counter: int = 0


@dataclass(kw_only=True)
class Interference:
    """The chance, from 0 to 1, of each mishap for each unicast frame."""

    loss: float = 0.0
    duplication: float = 0.0
    delay: float = 0.0
    max_delay: float = 3.0
    # The frame arrives, but the stick reports that it did not.
    acknowledgement_loss: float = 0.0
    # Loses exactly the frames it returns true for.
    drop: Callable[[Frame], bool] | None = None
    seed: int = 0
    dice: random.Random = field(init=False, repr=False)

    def __post_init__(self) -> None:
        self.dice = random.Random(self.seed)

    def strikes(self, chance: float) -> bool:
        """Roll the dice."""
        return chance > 0 and self.dice.random() < chance


class Network:
    """Carries frames, admits nodes and keeps the log."""

    def __init__(self, *, keep_log: bool = True) -> None:
        self.settings = Settings()
        self.interference = Interference()
        self.coordinator: Coordinator | None = None
        self.nodes: dict[str, Node] = {}
        self.link_keys: dict[str, bytes] = {}
        self.install_codes_only = False
        self.log = FrameLog()
        self.taps: list[Callable[[LoggedFrame], None]] = []
        if keep_log:
            self.taps.append(self.log.append)
        self._permitted_until = 0.0
        self.timers = Timers()
        self.timers.start()

    def add(self, node: Node) -> Node:
        """Power a node up within range. It joins as soon as it is let in."""
        if (known := self.nodes.get(node.ieee)) is not node:
            if known is not None:
                known.timers.stop()
            self.nodes[node.ieee] = node
            node.power_up(self)
        if not node.joined:
            node.searching = True
            self.timers.later(0, self._admit)
        return node

    def close(self) -> None:
        """Stop every timer, so that nothing more is sent."""
        self.timers.stop()
        for node in self.nodes.values():
            node.timers.stop()

    @property
    def coordinator_ieee(self) -> str:
        """The stick's own address."""
        return self.settings.ieee

    @property
    def permitting(self) -> bool:
        """Whether new nodes may join."""
        return asyncio.get_running_loop().time() < self._permitted_until

    def permit(self, seconds: float) -> None:
        """Open the network to new nodes, or close it with 0."""
        self._permitted_until = asyncio.get_running_loop().time() + seconds
        # A node needs a moment to scan the channels and find the open network.
        self.timers.later(0.5, self._admit)

    def _admit(self) -> None:
        if not self.permitting:
            return
        for node in self.nodes.values():
            has_key = self.link_keys.get(node.ieee) == node.link_key
            welcome = node.link_key is not None or not self.install_codes_only
            if node.searching and node.online and has_key and welcome:
                node.join()

    def node_at(self, address: int) -> Node | None:
        """Return the joined node that has this network address."""
        return next(
            (n for n in self.nodes.values() if n.nwk == address and n.joined), None
        )

    def transmit(self, frame: Frame, confirm: Confirm | None = None) -> None:
        """Put a frame on the air; confirm hears what the sender's radio would."""
        node = self.node_at(frame.source or frame.destination)
        target = self.node_at(frame.destination) if frame.source else node
        fate = self._fate(frame, target)
        self._record(frame, node, fate)
        if fate is Fate.ASLEEP and target is not None:
            target.sleep.frames_missed += 1
        if fate is not Fate.DELIVERED:
            if confirm is not None:
                wait = 0 if fate is Fate.TOO_LONG else GIVE_UP_AFTER
                self.timers.later(wait, lambda: confirm(fate))
            return

        air = self.interference
        wait = target.sleep.time_to_next_poll() if target else 0.0
        if confirm is not None:
            if air.strikes(air.acknowledgement_loss):
                self.timers.later(wait + GIVE_UP_AFTER, lambda: confirm(Fate.LOST))
            else:
                self.timers.later(wait, lambda: confirm(Fate.DELIVERED))
        for _ in range(1 + air.strikes(air.duplication)):
            late = air.dice.uniform(0, air.max_delay) if air.strikes(air.delay) else 0
            self.timers.later(wait + late, lambda: self._deliver(frame))

    def _fate(self, frame: Frame, target: Node | None) -> Fate:
        if len(frame.data) > payload_limit(frame.encrypted):
            return Fate.TOO_LONG
        if frame.is_broadcast:
            return Fate.DELIVERED
        if frame.destination != COORDINATOR:
            if target is None or not target.online:
                return Fate.UNREACHABLE
            if target.sleep.is_deaf:
                return Fate.ASLEEP
        air = self.interference
        if (air.drop is not None and air.drop(frame)) or air.strikes(air.loss):
            return Fate.LOST
        return Fate.DELIVERED

    def _record(self, frame: Frame, node: Node | None, fate: Fate) -> None:
        fields = {name: getattr(frame, name) for name in Frame.__dataclass_fields__}
        entry = LoggedFrame(**fields, time=time.time(), node=node, fate=fate)
        for tap in self.taps:
            tap(entry)

    def _deliver(self, frame: Frame) -> None:
        for_coordinator = frame.is_broadcast or frame.destination == COORDINATOR
        if self.coordinator and for_coordinator and frame.source != COORDINATOR:
            self.coordinator.frame_received(frame)
        if not frame.is_broadcast:
            if (target := self.node_at(frame.destination)) is not None:
                target.receive(frame)
            return
        for node in list(self.nodes.values()):
            if node.joined and node.nwk != frame.source and node.sleep.is_awake:
                node.receive(frame)

    def save(self) -> dict[str, Any]:
        """Return, as JSON, what the stick and the nodes keep through a power cut."""
        return {
            "version": STATE_VERSION,
            "settings": asdict(self.settings),
            "nodes": {ieee: node.save() for ieee, node in self.nodes.items()},
        }

    def restore(self, state: dict[str, Any]) -> None:
        """Take up a saved state. Add the nodes first; unknown ones are skipped."""
        if state.get("version") != STATE_VERSION:
            raise ValueError(f"Unknown network state version {state.get('version')!r}")
        self.settings = Settings(**state["settings"])
        for ieee, saved in state["nodes"].items():
            if (node := self.nodes.get(ieee)) is not None:
                node.restore(saved)
