-- For wrk: posts the file named after `--`, and ends with one line of JSON.

function init(args)
  wrk.method = "POST"
  wrk.headers["Content-Type"] = "application/json"
  wrk.body = assert(io.open(args[1])):read("*a")
  local key = os.getenv("RELAY_POWER_KEY")
  if key and key ~= "" then wrk.headers["Authorization"] = "Bearer " .. key end
end

function done(summary, latency)
  local e = summary.errors
  io.write(string.format(
    '{"rate": %f, "errors": %d, "microseconds": [%d, %d, %d]}\n',
    summary.requests / summary.duration * 1e6,
    e.connect + e.read + e.write + e.status + e.timeout,
    latency:percentile(50), latency:percentile(99), latency:percentile(99.9)))
end
