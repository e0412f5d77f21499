"""From bytes to documents: archives, signed envelopes and FatturaPA. Nothing here touches the database."""
