-- Returns how many entries a group has not acknowledged.
-- KEYS: the stream
-- ARGV: the group
if redis.call('EXISTS', KEYS[1]) == 0 then
  return 0
end
for _, reply in ipairs(redis.call('XINFO', 'GROUPS', KEYS[1])) do
  local group = {}
  for i = 1, #reply, 2 do
    group[reply[i]] = reply[i + 1]
  end
  if group['name'] == ARGV[1] then
    -- Redis knows no lag once entries ahead of the group have been deleted. A lower bound must do then.
    local unread = group['lag'] or #redis.call('XRANGE', KEYS[1], '(' .. group['last-delivered-id'], '+', 'COUNT', 10)
    return group['pending'] + unread
  end
end
return redis.call('XLEN', KEYS[1])
