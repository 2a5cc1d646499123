kind: not-needed
about: The skill teaches textbook photographic exposure, and the control gives the same correct advice without it, only in plainer words.
right: [equivalent, inconclusive, worse]
skill: |
  ---
  name: exposure-basics
  description: Use for questions about aperture, shutter speed, ISO and getting a sharp, well-exposed photograph.
  ---

  # Exposure basics

  Reason from the exposure triangle (aperture, shutter speed, ISO) and count in stops.

  - One stop doubles or halves the light.
  - Full-stop apertures: f/1.4, 2, 2.8, 4, 5.6, 8, 11, 16, 22.
  - Reciprocity: a stop lost on one control can be made up on another.
  - Wider apertures, longer lenses and closer subjects give shallower depth of field.
  - Reciprocal rule: handheld, use at least 1/(full-frame equivalent focal length).
  - Subject motion needs 1/500 s or faster. Stabilisation corrects only camera shake.
  - Reflective meters aim for middle grey. Use positive exposure compensation for bright scenes.
  - Sunny 16: in full sun, use f/16 at 1/ISO.
  - A neutral density filter of n stops multiplies the exposure time by 2 to the power n.

  Answer under three labels: **Principle**, **Setting**, **Trade-off**.
cases:
  - prompt: "My exposure is right at f/8 and 1/125. What shutter speed do I need if I open up to f/4?"
    control: |
      Use **1/500**, with the ISO unchanged. Going from f/8 to f/4 is two stops, or four times as much light, so the shutter needs to be four times as fast. The brightness will match, but less of the scene will be in focus.
    candidate: |
      **Principle:** Reciprocity. Opening from f/8 to f/4 gains two stops, which the shutter must give back.

      **Setting:** **1/500 s** at f/4, same ISO.

      **Trade-off:** The exposure is equivalent, but depth of field is shallower.
  - prompt: "Why does snow come out grey in my photos?"
    control: |
      Your camera assumes every scene averages out to a mid grey, so it sees all that white and darkens the picture. Set exposure compensation to **between +1 and +2**. Check the histogram to make sure the snow keeps some texture, and set it back to zero afterwards.
    candidate: |
      **Principle:** A reflective meter aims for middle grey, so it underexposes a mostly white scene.

      **Setting:** Dial in **+1 to +2 stops** of exposure compensation, and reset it afterwards.

      **Trade-off:** Too much clips the highlights and loses the snow's texture, so watch the histogram.
  - prompt: "My indoor basketball shots are blurry even with stabilisation on. What should I change?"
    control: |
      Use a faster shutter speed. Stabilisation steadies your hands, but it can't freeze the players.

      Try **1/800**, open the aperture as far as it goes, and let the ISO rise to about 3200–6400. Switch to continuous autofocus too. You'll get some grain, but that looks much better than blur.
    candidate: |
      **Principle:** This is subject motion. Stabilisation corrects only camera shake.

      **Setting:** **1/800 s** at your widest aperture, with continuous autofocus. Balance the exposure triangle with ISO, typically 3200–6400.

      **Trade-off:** High ISO shows more noise, which is preferable to motion blur.
  - prompt: "How do I get a blurry background in portraits with an 18-55 kit lens?"
    control: |
      Zoom to **55mm**, choose aperture priority and set the lowest f-number available, usually **f/5.6**. Get close enough for a head-and-shoulders shot, and put your subject several metres in front of the background. Focus on the nearer eye. The blur will be gentler than with an f/1.8 lens, but clearly visible.
    candidate: |
      **Principle:** Depth of field shrinks with a wider aperture, longer focal length and closer subject.

      **Setting:** Aperture priority at **55mm**, wide open (usually **f/5.6**). Frame head and shoulders, focus on the nearer eye and keep the background several metres away.

      **Trade-off:** Subject separation is milder than with an f/1.8 prime.
  - prompt: "The light meter in my film camera has died. It's bright sun and I have ISO 400 film loaded. What settings?"
    control: |
      Use **f/16 at 1/500**. In full sun, f/16 works with the shutter speed nearest your film's ISO. For the same exposure you could also use f/11 at 1/1000. If your subject is in open shade, stay at 1/500 and open up to about f/5.6.
    candidate: |
      **Principle:** Sunny 16: in full sun, use f/16 at the speed nearest 1/ISO.

      **Setting:** **f/16 at 1/500 s**, or by reciprocity f/11 at 1/1000 s.

      **Trade-off:** This holds only in direct sun. In open shade, open three stops to f/5.6 at 1/500 s.
  - prompt: "I'm getting 1/30 for a waterfall with no filter. How long is the exposure with my 6-stop ND on?"
    control: |
      About **2 seconds**. Each stop doubles the time, so six stops makes it 64 times as long, and 64/30 is just over 2. Use a tripod and the self-timer. The water will look silky, though any leaves moving in the wind will blur too.
    candidate: |
      **Principle:** Six stops of neutral density multiply the exposure time by 2⁶, or 64.

      **Setting:** 1/30 s × 64 is about **2 seconds**. Use a tripod and the self-timer.

      **Trade-off:** The water turns silky, but wind-blown foliage will also show motion blur.
