-- Destroys a subscription's groups, one for each partition, and returns their number.
-- KEYS: the stream
-- ARGV: the subscription
local dropped = 0
if redis.call('EXISTS', KEYS[1]) == 1 then
  for _, group in ipairs(redis.call('XINFO', 'GROUPS', KEYS[1])) do
    if string.match(group[2], '^[^#]*') == ARGV[1] then
      dropped = dropped + redis.call('XGROUP', 'DESTROY', KEYS[1], group[2])
    end
  end
end
return dropped
