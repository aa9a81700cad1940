-- Removes a bounded number of entries that every group has acknowledged. Returns 1 if there may be more.
-- KEYS: the stream
-- ARGV: the id from which acknowledged entries are kept; the same for a stream with no group; how many subscriptions
--       follow; their names; the groups that must exist
local stream, keepFrom, keepUnreadFrom, firstGroup = KEYS[1], ARGV[1], ARGV[2], 4 + tonumber(ARGV[3])
if redis.call('EXISTS', stream) == 0 then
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
local expected, subscriptions = {}, {}
for index = 4, #ARGV do
  if index < firstGroup then
    subscriptions[ARGV[index]] = true
  elseif firstNeeded[ARGV[index]] then
    expected[ARGV[index]] = true
  else
    return 0
  end
end

local hasGroup = false
for group, id in pairs(firstNeeded) do
  if subscriptions[string.match(group, '^[^#]*')] and not expected[group] then
    -- Left from before its subscription changed its partitions or its type.
    redis.call('XGROUP', 'DESTROY', stream, group)
  else
    hasGroup = true
    if earlier(id, keepFrom) then
      keepFrom = id
    end
  end
end
if not hasGroup then
  keepFrom = keepUnreadFrom
end

-- Only approximate trimming can be bounded. Once it finds nothing, less than one node is left for the exact kind.
if redis.call('XTRIM', stream, 'MINID', '~', keepFrom, 'LIMIT', 10000) >= 5000 then
  return 1
end
redis.call('XTRIM', stream, 'MINID', keepFrom)
return 0
