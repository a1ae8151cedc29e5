// The shapes of the API's answers, for the type checker. docs/api.md describes them.

/** @typedef {{line: number, path: string, message: string, code: string, missingKey: string | null}} Problem */
/** @typedef {'waiting' | 'live' | 'holding' | 'lost' | 'playing' | 'testing' | 'fault' | 'blackout'} State */

/**
 * @typedef {object} OutputStatus
 * @property {string} name
 * @property {State} state
 * @property {string | null} cause
 * @property {string | null} cure
 * @property {number} fpsIn
 * @property {number} fpsOut
 * @property {number} fpsLimit
 * @property {number} framesSkipped
 * @property {number} underruns
 * @property {number} delayMs
 * @property {number} milliamps
 * @property {number | null} maxMilliamps
 * @property {{pattern: string, secondsLeft: number} | null} test
 * @property {{universe: number, channel: number, percent: number, heard: boolean} | null} dimmer
 * @property {Finding[]} findings
 */

/**
 * @typedef {object} Sender
 * @property {string} name
 * @property {string} address
 * @property {string} protocol
 * @property {number} priority
 * @property {boolean} perAddressPriority
 * @property {number} packetsPerSecond
 * @property {boolean} winning
 * @property {number} late
 * @property {number} lost
 */

/** @typedef {{universe: number, merge: string, synchronised: boolean, senders: Sender[]}} UniverseStatus */

/**
 * @typedef {object} PlayerStatus
 * @property {string | null} show
 * @property {'hand' | 'multi-sync' | 'idle' | null} by
 * @property {number} atSeconds
 * @property {number} seconds
 * @property {boolean} paused
 * @property {boolean} loop
 * @property {string | null} master
 * @property {string | null} error
 * @property {string[]} warnings
 */

/** @typedef {{show: string | null, recording: boolean, seconds: number, bytes: number, dark: boolean, error: string | null}} RecorderStatus */
/** @typedef {{name: string, bytes: number, seconds: number, stepMs: number, channels: number, recorded: boolean, error: string | null, warnings: string[], uncoveredOutputs: number}} ShowEntry */
/** @typedef {{folder: string, idle: string[], shows: ShowEntry[]}} Shows */

/**
 * @typedef {object} Status
 * @property {string} name
 * @property {string} version
 * @property {string} board
 * @property {number} uptimeSeconds
 * @property {{path: string, revision: number, errors: Problem[], canRevert: boolean}} config
 * @property {OutputStatus[]} outputs
 * @property {UniverseStatus[]} universes
 * @property {{universe: number, protocol: string, address: string, name: string}[]} unmapped
 * @property {{address: string | null, firstChannel: number, lastChannel: number, synchronised: boolean} | null} ddp
 * @property {{protocol: string, outcome: string, count: number}[]} packets
 * @property {number} kernelDrops
 * @property {PlayerStatus} player
 * @property {RecorderStatus} recorder
 * @property {boolean} blackout
 * @property {Finding[]} findings
 */

/** @typedef {{pixels: number, zigzag: number, colorOrder: string, name: string | null, universe: number | null, ddpChannel: number | null, last: number}} Segment */
/** @typedef {{zeroNs: number, oneNs: number, bitNs: number, zeroWindowNs: number[], oneWindowNs: number[]}} Pulses */

/**
 * @typedef {object} OutputPatch
 * @property {string} name
 * @property {string} device
 * @property {string} chip
 * @property {number} pixels
 * @property {string} input
 * @property {number} clockHz
 * @property {Segment[]} segments
 * @property {Pulses | null} pulses
 * @property {number | null} headerPin
 * @property {string} speed
 * @property {number} whiteMilliamps
 * @property {boolean} limited
 */

/** @typedef {{outputs: OutputPatch[], warnings: Problem[], findings: Finding[], report: string}} Patch */

/**
 * @typedef {object} Finding
 * @property {'ok' | 'unknown' | 'warning' | 'fault'} level
 * @property {string} topic
 * @property {string} message
 * @property {string} cure
 * @property {string[]} outputs
 * @property {number} line
 * @property {string} path
 * @property {boolean} observed
 * @property {boolean} needsSetup
 */

/**
 * @typedef {object} Key
 * @property {string} name
 * @property {string} label
 * @property {string} help
 * @property {string} default A value such as "100" or "true", or words such as "the chip's". It is empty if the key has none.
 * @property {string} unit
 * @property {boolean} required
 * @property {string | null} group Empty for the common ones.
 * @property {boolean} placement Whether it belongs in the segments of an output that has them.
 * @property {'integer' | 'number' | 'boolean' | 'string' | 'object' | 'array' | 'numberOrList' | 'named'} [type]
 * @property {number} [minimum]
 * @property {number} [maximum]
 * @property {string[]} [enum]
 * @property {string[]} [examples]
 * @property {Key[]} [keys]
 * @property {string | null} [shorthand]
 * @property {Key} [item]
 */

/** @typedef {{device: string, label: string, pin: number, clockPin: number | null, gpios: number[], singleWire: boolean, steady: boolean}} Device */
/** @typedef {{root: Key, devices: Device[], pinsExcludeBuses: boolean, clockedChips: string[], setupCommand: string}} Form */
/** @typedef {Record<string, any>} Values An object of the config, with whatever the file has in it. */
/** @typedef {{version: string, values: Values | null, outputs: OutputPatch[] | null, errors: Problem[]}} ConfigValues */

/** @typedef {'good' | 'warn' | 'bad' | 'info' | 'idle'} Tone */

export {};
