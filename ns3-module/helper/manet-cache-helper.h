// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_HELPER_H
#define MANET_CACHE_HELPER_H

#include "ns3/application-container.h"
#include "ns3/manet-cache-application.h"
#include "ns3/manet-cache.h"
#include "ns3/net-device-container.h"
#include "ns3/object-factory.h"

namespace ns3
{

/**
 * \ingroup manet-cache
 * Installs one caching system on nodes that already have devices and mobility.
 */
class ManetCacheHelper
{
  public:
    /// Makes a system from the attributes' defaults.
    ManetCacheHelper();
    explicit ManetCacheHelper(Ptr<ManetCache> system);

    /// Sets an attribute of ManetCache, such as `Scheme` or `CacheCapacity`.
    void SetAttribute(const std::string& name, const AttributeValue& value);

    /// Gives each node installed from now on its own ManetCachePolicy from this factory.
    void SetPolicy(const ObjectFactory& factory);

    /// Puts an application on each device's node. Nodes are numbered in the order installed.
    ApplicationContainer Install(const NetDeviceContainer& devices);

    /// Returns the number of streams used.
    int64_t AssignStreams(int64_t stream);

    /// The system, for its metrics.
    Ptr<ManetCache> GetSystem() const;

  private:
    Ptr<ManetCache> m_system;
    ObjectFactory m_policy;
};

} // namespace ns3

#endif // MANET_CACHE_HELPER_H
