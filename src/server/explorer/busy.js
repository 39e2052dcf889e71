// Tracks the work that is waiting for the service. The body's `aria-busy` says whether there is any.

let running = 0;

/** @param {number} change */
function count(change) {
  running += change;
  document.body.setAttribute("aria-busy", String(running > 0));
}

/**
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
export function whileBusy(work) {
  count(1);
  return work().finally(() => count(-1));
}

/**
 * Keeps one call in flight, so that a drag cannot pile up calls or get their answers out of order.
 * @param {() => Promise<void>} work Runs again once it ends, if it was asked for meanwhile.
 * @param {number} restMs The pause after each run, which leaves the browser time to follow the pointer.
 * @returns {() => void}
 */
export function oneAtATime(work, restMs) {
  let isRunning = false;
  let isAsked = false;
  const runWhileAsked = async () => {
    isRunning = true;
    try {
      while (isAsked) {
        isAsked = false;
        await work();
        await new Promise((resume) => setTimeout(resume, restMs));
      }
    } finally {
      isRunning = false;
    }
  };
  return () => {
    isAsked = true;
    if (!isRunning) whileBusy(runWhileAsked);
  };
}
