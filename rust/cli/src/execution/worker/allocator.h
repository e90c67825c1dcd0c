// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_COMMAND_ALLOCATOR_H
#define MANET_CACHE_COMMAND_ALLOCATOR_H

namespace ns3::manetcache
{

/// From now on this thread's small C++ objects come from free lists, and not from malloc.
void UseFreeLists();

} // namespace ns3::manetcache

#endif // MANET_CACHE_COMMAND_ALLOCATOR_H
