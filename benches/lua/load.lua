-- Reads file names from standard input, and prints the median seconds that `load` takes for them all.
local sources = {}
for path in io.lines() do
  local file <close> = assert(io.open(path, "rb"))
  sources[#sources + 1] = file:read("a"):gsub("^#[^\n]*", "")
end

local times = {}
for round = 1, 21 do
  collectgarbage()
  collectgarbage("stop")
  local start = os.clock()
  for _, source in ipairs(sources) do
    assert(load(source, "=source"))
  end
  times[round] = os.clock() - start
end
table.sort(times)
print(times[11])
