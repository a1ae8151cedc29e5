namespace PixelBridge.Output;

/// <summary>
/// Something that is wrong, and what to do about it, in whole sentences. It serves for a device that has failed and for a setting that
/// is doubtful. Its reader may be up a ladder, so the cause and the cure are short.
/// </summary>
/// <param name="Cause">What is wrong. A warning first says what the user will see, and then says why.</param>
/// <param name="Cure">What the user should do.</param>
/// <param name="Figures">The measurements behind a warning, which only 'pixelbridge check' prints.</param>
internal sealed record Trouble(string Cause, string Cure, string Figures = "");
