-- Appends those entries of a run that the stream has not had, unless that would leave a gap.
-- KEYS: the stream; a hash, in the same slot, of the position reached on each timeline
-- ARGV: the timeline; the position through which nobody needs the stream; the first position; the bodies
local stream, marker = KEYS[1], KEYS[2]
local timeline, settled, first, count = ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3]), #ARGV - 3

if redis.call('EXISTS', stream) == 0 then
  redis.call('DEL', marker)
end
local before = math.max(settled, tonumber(redis.call('HGET', marker, timeline) or 0))
local reached = before
while reached + 1 >= first and reached + 1 < first + count do
  reached = reached + 1
  local body = ARGV[4 + reached - first]
  if body ~= '' then
    redis.call('XADD', stream, '*', 'data', body)
  end
end
if reached > before then
  redis.call('HSET', marker, timeline, string.format('%d', reached))
end
return reached
