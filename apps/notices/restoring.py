"""What a restore does last, so that it sends nothing that the original laboratory may have sent since its backup.

It is SQL, to be part of the restore's one transaction. The archive may be from a release that had no mail.
"""

HOLD_OLD_MAIL = b"""
SET LOCAL search_path = public;
DO $$ BEGIN
    IF to_regclass('mail_mail') IS NOT NULL THEN
        UPDATE mail_mail SET
            status = 'failed',
            answer = 'It was waiting in a backup that has been restored, and may have been sent since.',
            unanswered = greatest(unanswered, 1),
            body = CASE WHEN secret THEN '' ELSE body END
        WHERE status = 'waiting';
    END IF;
    IF to_regclass('notices_subscription') IS NOT NULL THEN
        UPDATE notices_subscription SET last_digest_at = clock_timestamp(), updated_at = clock_timestamp();
    END IF;
END $$;
"""
