#!/usr/bin/env lua
--[==[ Counts the words of a text.
       A long comment may hold ]] and other brackets. ]==]

local LIMIT <const> = 0x10

local Tally = {}
Tally.__index = Tally

function Tally.new(...)
  local tally = setmetatable({ counts = {}, total = 0 }, Tally)
  for _, text in ipairs { ... } do
    tally:add(text)
  end
  return tally
end

function Tally:add(text)
  for word in text:gmatch "%S+" do
    if #word > LIMIT then goto continue end
    self.counts[word] = (self.counts[word] or 0) + 1
    self.total = self.total + 1
    ::continue::
  end
end

local tally = Tally.new("un café, deux cafés", [[
the quick fox
and the slow one]])
print(("%d words, %.1f%% \u{201C}the\u{201D}"):format(tally.total, tally.counts.the / tally.total * 1e2))
