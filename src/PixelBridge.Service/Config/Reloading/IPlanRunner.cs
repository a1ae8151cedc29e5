namespace PixelBridge.Service.Config.Reloading;

/// <summary>Runs plans. A change of plan has two steps, so that the config file can be written between them.</summary>
internal interface IPlanRunner
{
    /// <summary>
    /// Builds everything that the plan needs, and changes nothing that runs. It may throw any exception. The result must hold no lock,
    /// because a slow disk can keep it waiting for a long time.
    /// </summary>
    IPreparedPlan Prepare(BridgePlan plan);
}
