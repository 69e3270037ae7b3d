/** @import {Failure} from './protocol.js' */

/** A failure that the viewer has words for. */
export class Fault extends Error {
  /** @param {Failure} failure */
  constructor(failure) {
    super(failure.cause);
    this.failure = failure;
  }
}

/**
 * @param {unknown} error
 * @returns {Failure}
 */
export function failureOf(error) {
  if (error instanceof Fault) return error.failure;
  return {kind: 'browser', cause: error instanceof Error ? error.message : String(error)};
}
