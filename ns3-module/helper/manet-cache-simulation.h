// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_SIMULATION_H
#define MANET_CACHE_SIMULATION_H

#include "ns3/application-container.h"
#include "ns3/manet-cache.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <vector>

namespace ns3
{

/**
 * \ingroup manet-cache
 * Builds and runs the whole network that a scenario describes: nodes, movement, radio and
 * applications. The command uses this too, so both give the same result.
 */
class ManetCacheSimulation
{
  public:
    /// Takes ns-3's run number, and the scenario's seed. Bad input throws std::invalid_argument.
    explicit ManetCacheSimulation(Ptr<ManetCache> system);
    ManetCacheSimulation(const ManetCacheSimulation&) = delete;
    ManetCacheSimulation& operator=(const ManetCacheSimulation&) = delete;
    ~ManetCacheSimulation() = default;

    const NodeContainer& GetNodes() const;
    const NetDeviceContainer& GetDevices() const;
    const ApplicationContainer& GetApplications() const;

    /// Simulates until this share of the whole run, drain included, has passed.
    void Run(double share = 1);

    /// The result, as JSON.
    std::string GetResult() const;
    /// The reasons that the result gives for distrusting it.
    std::vector<std::string> GetWarnings() const;
    /// The versions that every result names, as JSON.
    static std::string GetVersions();

  private:
    std::string GetFallbackReason() const;
    void CountFrame(Ptr<const Packet> packet, double power);

    Ptr<ManetCache> m_system;
    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    ApplicationContainer m_applications;
    double m_wallSeconds{0};
    uint64_t m_wifiFrames{0};
};

} // namespace ns3

#endif // MANET_CACHE_SIMULATION_H
