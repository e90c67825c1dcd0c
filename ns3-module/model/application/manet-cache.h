// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_H
#define MANET_CACHE_H

#include "ns3/object.h"

#include <map>
#include <memory>
#include <ostream>
#include <string>

namespace ns3
{

namespace manetcache
{
class Engine;
}

/**
 * \defgroup manet-cache Cooperative caching in mobile ad hoc networks
 *
 * \ingroup manet-cache
 * One caching system: the settings that its nodes share, and the collector of its metrics.
 *
 * Every scenario key is an attribute: `cache.capacity` is `CacheCapacity`. Settings are fixed once
 * the first application starts. Bad input throws std::invalid_argument.
 */
class ManetCache : public Object
{
  public:
    static TypeId GetTypeId();
    ManetCache();
    ~ManetCache() override;

    /// Every scenario key, with its help text.
    static std::map<std::string, std::string> GetKeys();

    /// Starts from a preset or a TOML file. Settings already changed from their defaults stay.
    void Load(const std::string& presetOrFile);

    /// Sets a scenario key from text, as `--set` does.
    void Set(const std::string& key, const std::string& value);
    std::string Get(const std::string& key) const;

    /// Fixes the stream for requests, origins and the nodes' choices. Returns the number used.
    int64_t AssignStreams(int64_t stream);

    /// A metric so far, such as `hit_ratio`; NaN if it has nothing to average.
    double GetMetric(const std::string& name) const;
    /// Every metric so far, one to a line.
    void PrintMetrics(std::ostream& out) const;

    /// For this module's own classes.
    manetcache::Engine& GetEngine() const;

  private:
    void DoDispose() override;

    std::unique_ptr<manetcache::Engine> m_engine;
    std::map<std::string, std::string> m_changed;
};

} // namespace ns3

#endif // MANET_CACHE_H
