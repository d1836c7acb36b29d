// A card's subscription to its meter, kept up through restarts of Home Assistant.
const RETRY_MS = 3000;

/**
 * Pass each event to `receive` until the returned function is called. While Home Assistant
 * starts, a meter that is not there yet is `{ starting: true }` instead of `{ meter: null }`.
 * One that the user may not read is `{ meter: null, forbidden: true }`.
 */
export function subscribe(connection, request, receive) {
  let current;
  let retry;

  const end = () => {
    clearTimeout(retry);
    current?.then((stop) => stop()).catch(() => undefined);
    current = undefined;
  };

  const start = () => {
    end();
    let newest;
    const missing = async (refused) => {
      const asked = (newest = {});
      // The page's own copy of this state dates from before the restart.
      const config = await connection
        .sendMessagePromise({ type: "get_config" })
        .catch(() => undefined);
      if (current === subscription && newest === asked) {
        const starting = config?.state !== "RUNNING";
        receive(starting ? { starting } : { meter: null });
        if (starting || refused) {
          retry = setTimeout(start, RETRY_MS);
        }
      }
    };
    const handle = (event) => {
      if (current !== subscription) {
        return;
      }
      if (event.meter === null && !event.forbidden) {
        missing(false);
        return;
      }
      newest = event;
      clearTimeout(retry);
      receive(event);
    };
    // The connection's own resubscribing gives up when Home Assistant is back but the
    // integration has not loaded yet.
    const subscription = connection.subscribeMessage(handle, request, { resubscribe: false });
    subscription.catch((error) => {
      if (error?.code === "unauthorized") {
        // Each further try would be an error in Home Assistant's log.
        handle({ meter: null, forbidden: true });
      } else {
        missing(true);
      }
    });
    current = subscription;
  };

  const reconnected = () => {
    current = undefined;
    start();
  };

  connection.addEventListener("ready", reconnected);
  start();
  return () => {
    connection.removeEventListener("ready", reconnected);
    end();
  };
}
