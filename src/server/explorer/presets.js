// The requests that each task opens on.

/**
 * @typedef {import("./request.js").Fields} Fields
 * @typedef {object} Preset
 * @property {string} name
 * @property {() => Fields} request
 * @property {(index: number) => Fields} [user] Where there can be any number of users, makes one.
 */

/** @type {(value: number, decimals: number) => number} */
const rounded = (value, decimals) => Number(value.toFixed(decimals));

/**
 * A point of a low-discrepancy sequence, so that any number of them covers the disc evenly.
 * @param {number} index
 * @param {number} radius
 * @returns {{x: number, y: number}}
 */
function inDisc(index, radius) {
  const distance = radius * Math.sqrt((0.2 + index * 0.754877666) % 1);
  const angle = -2 * Math.PI * ((0.37 + index * 0.569840291) % 1);
  return { x: rounded(distance * Math.cos(angle), 4), y: rounded(distance * Math.sin(angle), 4) };
}

/**
 * The paper's geometry: users in a disc, and the relay on the line from its centre to the destination.
 * @param {string} name
 * @param {{span: number, users: number, relayAt: number}} geometry `span` is that line's length, and `relayAt` a share of it.
 * @param {Fields} fields
 * @returns {Preset}
 */
function disc(name, { span, users, relayAt }, fields) {
  /** @type {(index: number) => Fields} */
  const user = (index) => inDisc(index, span / 2);
  const request = () => ({
    ...fields,
    relay: { x: span * relayAt, y: 0, ...fields.relay },
    destination: { x: span, y: 0, ...fields.destination },
    users: Array.from({ length: users }, (_, index) => user(index)),
  });
  return { name, request, user };
}

const STREET = {
  ps_dbm: 10,
  pr_dbm: 15,
  noise_relay_dbm: -94,
  noise_dest_dbm: -94,
  bandwidth_hz: 1e7,
  alpha: { sr: 2.2, sd: 3.67, rd: 2.2 },
  reference_loss_db: { sr: 37.5, sd: 35.1, rd: 37.5 },
};

const URBAN = {
  frequency_hz: 3.5e9,
  bandwidth_hz: 360e3,
  noise_figure_relay_db: 7,
  noise_figure_dest_db: 5,
  path_loss: { sr: "umi_nlos", sd: "umi_nlos", rd: "umi_los" },
  z: 1.5,
};

/** 20 MHz at a spacing of 30 kHz, which is 51 PRBs and slots of 0.5 ms. */
function factorySlot() {
  return {
    ps_dbm: 17,
    pr_dbm: 23,
    scs_khz: 30,
    noise_figure_relay_db: 7,
    noise_figure_dest_db: 5,
    loss_rd_db: 114,
    rician_k: { rd: 10 },
    antennas: { sr: 2, sd: 4, rd: 4 },
    duplex: "full",
    mcs_table: "nr_64qam",
    snr_gap_db: 2,
    total_subchannels: 51,
    if_infeasible: "drop",
    users: [
      { id: "camera-1", loss_sr_db: 100, loss_sd_db: 134, buffer_bytes: 620, min_rate_bps: 4e6 },
      { id: "camera-2", loss_sr_db: 106, loss_sd_db: 140, buffer_bytes: 480, min_rate_bps: 4e6 },
      { id: "robot", loss_sr_db: 97, loss_sd_db: 128, buffer_bytes: 260, min_rate_bps: 2.5e6 },
      { id: "crane", loss_sr_db: 108, loss_sd_db: 137, buffer_bytes: 140, min_rate_bps: 1e6 },
      { id: "scanner", loss_sr_db: 99, loss_sd_db: 131, buffer_bytes: 200 },
      { id: "meter", loss_sr_db: 116, loss_sd_db: 146, buffer_bytes: 60, min_rate_bps: 0.5e6 },
      { id: "laptop", loss_sr_db: 122, loss_sd_db: 104, buffer_bytes: 1000 },
      { id: "tablet", loss_sr_db: 118, loss_sd_db: 108, buffer_bytes: 420 },
      { id: "phone", loss_sr_db: 121, loss_sd_db: 115, buffer_bytes: 600 },
      { id: "sensor", loss_sr_db: 127, loss_sd_db: 150, buffer_bytes: 40 },
    ],
  };
}

/** Where the sensors of the district stand, in metres from the destination. */
const HAMLETS = [
  { name: "town", x: 20, y: -10, radius: 170, users: 24 },
  { name: "mill", x: -560, y: 330, radius: 130, users: 22 },
  { name: "dock", x: 600, y: -330, radius: 140, users: 24 },
  { name: "hill", x: 470, y: 520, radius: 110, users: 16 },
  { name: "farm", x: -470, y: -500, radius: 120, users: 14 },
];

function district() {
  const metresInADegree = 111195;
  const destination = { lat: 46.95, lon: 7.3079, z: 25 };
  /** @type {(x: number, y: number) => Fields} */
  const inDegrees = (x, y) => ({
    lat: rounded(destination.lat + y / metresInADegree, 6),
    lon: rounded(destination.lon + x / metresInADegree / Math.cos((destination.lat * Math.PI) / 180), 6),
  });
  const users = HAMLETS.flatMap((hamlet, order) =>
    Array.from({ length: hamlet.users }, (_, index) => {
      const offset = inDisc(31 * order + index, hamlet.radius);
      return { id: `${hamlet.name}-${index + 1}`, ...inDegrees(hamlet.x + offset.x, hamlet.y + offset.y) };
    }),
  );
  const relays = [
    { id: "A", ...inDegrees(-440, 260) },
    { id: "B", ...inDegrees(470, -250) },
    { id: "C", ...inDegrees(380, 400) },
  ];
  const modem = { duplex: "full", efficiency: 1, snr_gap_db: 0 };
  return { ...URBAN, ...modem, ps_dbm: 13, pr_dbm: 17, min_rate_bps: 500e3, relay: { z: 8 }, destination, relays, users };
}

/** @type {Record<string, Preset[]>} By task. */
export const PRESETS = {
  paper: [
    disc("Twelve users in a disc", { span: 1, users: 12, relayAt: 0.35 }, { ps: 5, pr: 40 }),
    disc("Figure 3: 5 users", { span: 1, users: 5, relayAt: 0.25 }, { ps: 5, pr: 20 }),
    disc("Figure 4: 25 users", { span: 1, users: 25, relayAt: 0.25 }, { ps: 3, pr: 75 }),
    disc("Figures 5 to 7: 50 users", { span: 1, users: 50, relayAt: 0.5 }, { ps: 5, pr: 200 }),
    disc("Figure 8: 100 users", { span: 1, users: 100, relayAt: 0.25 }, { ps: 5, pr: 400 }),
    disc("A street, in metres and dBm", { span: 200, users: 16, relayAt: 0.2 }, STREET),
    disc(
      "3GPP urban micro, 3.5 GHz",
      { span: 500, users: 12, relayAt: 0.55 },
      { ...URBAN, ps_dbm: 10, pr_dbm: 10, relay: { z: 6 }, destination: { z: 12 } },
    ),
  ],
  slot: [{ name: "A factory, 20 MHz of NR", request: factorySlot }],
  plan: [{ name: "A district of 100 sensors", request: district }],
};
