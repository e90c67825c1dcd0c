// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_ROUTING_H
#define MANET_CACHE_ROUTING_H

#include "../model/application/manet-cache-engine.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace ns3::manetcache
{

/// Installs IPv4 with the experiment's routing protocol, if it names one of ns-3's.
void InstallRouting(const NodeContainer& nodes,
                    const NetDeviceContainer& devices,
                    const bridge::Experiment& experiment,
                    int64_t stream);

} // namespace ns3::manetcache

#endif // MANET_CACHE_ROUTING_H
