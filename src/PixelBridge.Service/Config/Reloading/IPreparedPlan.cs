namespace PixelBridge.Service.Config.Reloading;

/// <summary>A plan that is ready to run. Disposing of it without a commit throws the preparation away.</summary>
internal interface IPreparedPlan : IDisposable
{
    /// <summary>Swaps the plan in. This does not fail.</summary>
    void Commit();
}
