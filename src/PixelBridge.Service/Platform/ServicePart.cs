namespace PixelBridge.Service.Platform;

/// <summary>A part of the service that can fail, and be tried again, without the others.</summary>
/// <param name="Name">How a message calls it in the middle of a sentence, such as "the recorder".</param>
/// <param name="LightsNeedIt">Whether pixels may be dark or frozen while this part is failing.</param>
internal sealed record ServicePart(string Name, bool LightsNeedIt);
