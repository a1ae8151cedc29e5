using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Shows.MultiSync;

/// <summary>What the MultiSync remote was doing at one moment. It never changes, so any thread may read it.</summary>
/// <param name="Master">The master that is being followed, or that was followed last. It is null until one has started a show.</param>
/// <param name="Rival">A master that is being ignored, if the user should know of one.</param>
/// <param name="Trouble">What is wrong with the remote's port, if anything is.</param>
internal sealed record MultiSyncSnapshot(HostAddress? Master, MultiSyncRival? Rival, MultiSyncTrouble? Trouble)
{
    public static MultiSyncSnapshot Empty { get; } = new(Master: null, Rival: null, Trouble: null);

    /// <summary>The sentences of the trouble and the rival.</summary>
    public IEnumerable<string> Warnings => new[] { Trouble?.Message, Rival?.Message }.OfType<string>();
}

/// <summary>A master whose packets are being ignored.</summary>
/// <param name="Message">It tells the user why, and what to do.</param>
internal sealed record MultiSyncRival(HostAddress Address, string Message);

/// <summary>Something that is wrong with the remote's port. The remote keeps trying to mend it.</summary>
/// <param name="Message">It tells the user the cause, and what to do.</param>
/// <param name="NothingCanBeFollowed">When this is false, only multicast is in doubt. Unicast and broadcast still arrive.</param>
internal sealed record MultiSyncTrouble(string Message, bool NothingCanBeFollowed);
