-- Takes over a page of a group's pending entries. After the last page, it forgets consumers that have none left.
-- KEYS: the stream
-- ARGV: the group; the consumer; where to start; the page size
local stream, group, consumer = KEYS[1], ARGV[1], ARGV[2]

local page = redis.call('XAUTOCLAIM', stream, group, consumer, 0, ARGV[3], 'COUNT', ARGV[4])
if page[1] == '0-0' then
  -- Each consumer is a list: "name", its name, "pending", its count, ...
  for _, other in ipairs(redis.call('XINFO', 'CONSUMERS', stream, group)) do
    if other[2] ~= consumer and other[4] == 0 then
      redis.call('XGROUP', 'DELCONSUMER', stream, group, other[2])
    end
  end
end
return page
