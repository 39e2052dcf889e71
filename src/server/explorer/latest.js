// Keeps one call in flight, so that a drag cannot pile up calls or get their answers out of order.

/**
 * @param {() => Promise<void>} work Runs again once it ends, if it was asked for meanwhile.
 * @param {(busy: boolean) => void} onBusy
 * @returns {() => Promise<void>}
 */
export function oneAtATime(work, onBusy) {
  let [busy, asked] = [false, false];
  return async () => {
    asked = true;
    if (busy) return;
    onBusy((busy = true));
    while (asked) {
      asked = false;
      await work();
    }
    onBusy((busy = false));
  };
}
