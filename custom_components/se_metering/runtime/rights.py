"""What a caller must be allowed, and the only way to register an action."""

from collections.abc import Awaitable, Callable, Mapping
from enum import StrEnum
from typing import Any

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.const import ATTR_DEVICE_ID, ATTR_ENTITY_ID
from homeassistant.core import (
    Context,
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
    valid_entity_id,
)
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers import entity_registry as er
import voluptuous as vol

from ..const import DOMAIN

ATTR_STATISTIC_ID = "statistic_id"
_NAME_AN_ENTITY = (ATTR_ENTITY_ID, ATTR_STATISTIC_ID, "demand_entity")


class Right(StrEnum):
    READ = POLICY_READ
    """To be told what Home Assistant knows already."""
    CONTROL = POLICY_CONTROL
    """To have anything sent to a device, even a question."""
    ADMIN = "admin"
    """To change history, a supply or a meter's set-up, or to see a secret."""


@callback
def is_allowed(
    hass: HomeAssistant, user: User, right: Right, request: Mapping[str, Any]
) -> bool:
    """Whether a user has a right to the meter, entity and statistic of a request.

    One that names none of them, or an unknown meter, needs it to every entity.
    """
    if user.is_admin or right is Right.ADMIN:
        return user.is_admin
    if user.permissions.access_all_entities(right):
        return True
    named = [request[key] for key in _NAME_AN_ENTITY if key in request]
    # An external statistic has no entity that a policy could speak of.
    if not all(map(valid_entity_id, named)):
        return False
    if ATTR_DEVICE_ID in request:
        found = er.async_entries_for_device(er.async_get(hass), request[ATTR_DEVICE_ID])
        if not (ours := [each.entity_id for each in found if each.platform == DOMAIN]):
            return False
        named += ours
    return bool(named) and all(
        user.permissions.check_entity(each, right) for each in named
    )


async def caller_may(
    hass: HomeAssistant, context: Context, right: Right, request: Mapping[str, Any]
) -> bool:
    """An automation, which has no user, may do anything."""
    if not context.user_id:
        return True
    if (user := await hass.auth.async_get_user(context.user_id)) is None:
        raise UnknownUser(context=context)
    return is_allowed(hass, user, right, request)


@callback
def register_action(
    hass: HomeAssistant,
    name: str,
    handler: Callable[[ServiceCall], Awaitable[ServiceResponse]],
    schema: vol.Schema,
    *,
    needs: Right,
    response: SupportsResponse = SupportsResponse.OPTIONAL,
) -> None:
    """The handler runs only for a user who is allowed, or for an automation."""

    async def handle(call: ServiceCall) -> ServiceResponse:
        if not await caller_may(hass, call.context, needs, call.data):
            raise Unauthorized(context=call.context, permission=needs)
        return await handler(call)

    hass.services.async_register(DOMAIN, name, handle, schema, response)
