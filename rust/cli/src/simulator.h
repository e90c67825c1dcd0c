// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_COMMAND_SIMULATOR_H
#define MANET_CACHE_COMMAND_SIMULATOR_H

#include "rust/cxx.h"

#include "ns3/manet-cache-simulation.h"

#include <memory>

namespace ns3::manetcache
{

std::unique_ptr<ManetCacheSimulation> BuildSimulation(rust::Str scenario, uint64_t run);
rust::String GetResult(const ManetCacheSimulation& simulation);

} // namespace ns3::manetcache

#endif // MANET_CACHE_COMMAND_SIMULATOR_H
