-- Removes a bounded number of entries that every group has acknowledged. Returns 1 if there may be more.
-- KEYS: the stream
-- ARGV: the id before which a stream with no group is trimmed; the groups that must exist
local stream, keepFrom = KEYS[1], ARGV[1]
if redis.call('XLEN', stream) == 0 then
  return 0
end

local function parts(id)
  local time, sequence = string.match(id, '(%d+)-(%d+)')
  return tonumber(time), tonumber(sequence)
end

local function earlier(one, other)
  local oneTime, oneSequence = parts(one)
  local otherTime, otherSequence = parts(other)
  return oneTime < otherTime or (oneTime == otherTime and oneSequence < otherSequence)
end

-- Each group is a list: "name", its name, "consumers", a count, "pending", a count, "last-delivered-id", an id, ...
local firstNeeded = {}
for _, group in ipairs(redis.call('XINFO', 'GROUPS', stream)) do
  if group[6] > 0 then
    firstNeeded[group[2]] = redis.call('XPENDING', stream, group[2])[2]
  else
    local time, sequence = parts(group[8])
    firstNeeded[group[2]] = string.format('%d-%d', time, sequence + 1)
  end
end
for index = 2, #ARGV do
  if not firstNeeded[ARGV[index]] then
    return 0
  end
end

local needed
for _, id in pairs(firstNeeded) do
  if not needed or earlier(id, needed) then
    needed = id
  end
end

-- Only approximate trimming can be bounded. Once it finds nothing, less than one node is left for the exact kind.
if redis.call('XTRIM', stream, 'MINID', '~', needed or keepFrom, 'LIMIT', 10000) >= 5000 then
  return 1
end
redis.call('XTRIM', stream, 'MINID', needed or keepFrom)
return 0
